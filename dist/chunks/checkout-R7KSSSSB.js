import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as a,c as b,d as c}from"./chunk-LUEZZO3X.js";import"./chunk-AIGWJWT3.js";import"./chunk-55CDFFVJ.js";export{b as hasCommit,c as isFile,a as withCheckout};
