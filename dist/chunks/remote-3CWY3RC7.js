import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c}from"./chunk-E7ZK3TEP.js";import"./chunk-WQRDFEM3.js";import"./chunk-6S34WNRW.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{c as Remote,b as WORKFLOWS_ADVICE,a as WorkflowsForbidden};
