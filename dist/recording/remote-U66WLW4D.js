import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c}from"./chunk-KP7P67C7.js";import"./chunk-5RCBJRMJ.js";import"./chunk-PQ7M7EY4.js";export{c as Remote,b as WORKFLOWS_ADVICE,a as WorkflowsForbidden};
