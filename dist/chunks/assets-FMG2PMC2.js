import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-OGXZEAYD.js";import"./chunk-ANT6NDBO.js";import"./chunk-5PSPF7BN.js";import"./chunk-GPYUNYFU.js";import"./chunk-K6WVAD7H.js";import"./chunk-7FOF2RBI.js";import"./chunk-HFHZAMUV.js";export{a as addCommit,b as storeAsset};
