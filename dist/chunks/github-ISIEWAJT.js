import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-TMP5UD3N.js";import"./chunk-VCZTKNYP.js";import"./chunk-FIFDAD3T.js";import"./chunk-2N2TT5LA.js";import"./chunk-GPYUNYFU.js";import"./chunk-K6WVAD7H.js";import"./chunk-7FOF2RBI.js";import"./chunk-HFHZAMUV.js";export{a as connectionInput,b as runnerFetch};
