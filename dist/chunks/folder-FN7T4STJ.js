import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c,d,e}from"./chunk-N2FBBKCM.js";import"./chunk-XE3LMZF3.js";import"./chunk-R52XDMK3.js";import"./chunk-6CA23YP7.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{a as WORKFLOWS_DIR,e as findWorkflow,c as listOrphanedLocks,b as listWorkflows,d as sharedRuntime};
