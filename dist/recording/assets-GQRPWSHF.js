import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-DUWMT2R4.js";import"./chunk-UAXVVGYX.js";import"./chunk-5FQ544L5.js";import"./chunk-WK2NP6IF.js";import"./chunk-PQ7M7EY4.js";export{a as addCommit,b as storeAsset};
