import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c,d,e}from"./chunk-B73BTFYB.js";import"./chunk-T2OABN5W.js";import"./chunk-WQRDFEM3.js";import"./chunk-6S34WNRW.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{a as WORKFLOWS_DIR,e as findWorkflow,c as listOrphanedLocks,b as listWorkflows,d as sharedRuntime};
