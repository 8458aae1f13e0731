import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c,d,e}from"./chunk-F6XRQ7MG.js";import"./chunk-DAJEVRU4.js";import"./chunk-WQRDFEM3.js";import"./chunk-6S34WNRW.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{e as findCloneOf,b as hasCommit,c as isAncestor,d as isFile,a as withCheckout};
