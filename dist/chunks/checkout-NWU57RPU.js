import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as a,c as b,d as c,e as d,f as e}from"./chunk-BCOWQPHX.js";import"./chunk-IGOCEQE6.js";import"./chunk-AQZIVWFF.js";import"./chunk-55CDFFVJ.js";export{e as findCloneOf,b as hasCommit,c as isAncestor,d as isFile,a as withCheckout};
