import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-NOFYIJPR.js";import"./chunk-YRU334XR.js";import"./chunk-KP7P67C7.js";import"./chunk-5RCBJRMJ.js";import"./chunk-PQ7M7EY4.js";export{a as addCommit,b as storeAsset};
