import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c,d,e}from"./chunk-UM7GKEM7.js";import"./chunk-CW7RAIOH.js";import"./chunk-GPYUNYFU.js";import"./chunk-K6WVAD7H.js";import"./chunk-7FOF2RBI.js";import"./chunk-HFHZAMUV.js";export{a as WORKFLOWS_DIR,e as findWorkflow,c as listOrphanedLocks,b as listWorkflows,d as sharedRuntime};
