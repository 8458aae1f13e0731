import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-CA623H26.js";import"./chunk-NVSA5I23.js";import"./chunk-WCRW5VFF.js";import"./chunk-R52XDMK3.js";import"./chunk-6CA23YP7.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{a as addCommit,b as storeAsset};
