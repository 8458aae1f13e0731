import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c,d,e}from"./chunk-4U7AMKPN.js";import"./chunk-7S6PLX2Z.js";import"./chunk-IGOCEQE6.js";import"./chunk-AQZIVWFF.js";import"./chunk-55CDFFVJ.js";export{e as findCloneOf,b as hasCommit,c as isAncestor,d as isFile,a as withCheckout};
