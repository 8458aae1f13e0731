import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c,d,e}from"./chunk-6J4QTOAD.js";import"./chunk-LCNLOBMS.js";import"./chunk-GPYUNYFU.js";import"./chunk-K6WVAD7H.js";import"./chunk-7FOF2RBI.js";import"./chunk-HFHZAMUV.js";export{e as findCloneOf,b as hasCommit,c as isAncestor,d as isFile,a as withCheckout};
