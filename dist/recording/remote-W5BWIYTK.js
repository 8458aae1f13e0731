import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c}from"./chunk-5FQ544L5.js";import"./chunk-WK2NP6IF.js";import"./chunk-PQ7M7EY4.js";export{c as Remote,b as WORKFLOWS_ADVICE,a as WorkflowsForbidden};
