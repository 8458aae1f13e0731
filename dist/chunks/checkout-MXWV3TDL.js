import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as a,c as b}from"./chunk-NRHSRXHX.js";import"./chunk-AIGWJWT3.js";import"./chunk-55CDFFVJ.js";export{b as isFile,a as withCheckout};
