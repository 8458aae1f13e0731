import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c}from"./chunk-QG5ZCJAR.js";import"./chunk-FV2EOTGC.js";import"./chunk-PQ7M7EY4.js";export{c as Remote,b as WORKFLOWS_ADVICE,a as WorkflowsForbidden};
