import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c,d,e}from"./chunk-SM6YPEML.js";import"./chunk-YNXWZBK3.js";import"./chunk-R52XDMK3.js";import"./chunk-6CA23YP7.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{e as findCloneOf,b as hasCommit,c as isAncestor,d as isFile,a as withCheckout};
