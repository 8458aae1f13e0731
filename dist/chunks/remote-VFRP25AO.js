import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c}from"./chunk-5PSPF7BN.js";import"./chunk-GPYUNYFU.js";import"./chunk-K6WVAD7H.js";import"./chunk-7FOF2RBI.js";import"./chunk-HFHZAMUV.js";export{c as Remote,b as WORKFLOWS_ADVICE,a as WorkflowsForbidden};
