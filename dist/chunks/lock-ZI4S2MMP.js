import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c,d}from"./chunk-XE3LMZF3.js";import"./chunk-R52XDMK3.js";import"./chunk-6CA23YP7.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{d as isGhAwLock,b as lockHeader,a as lockPathOf,c as readLock};
