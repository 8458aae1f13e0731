import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c}from"./chunk-NFLZ6DZK.js";import"./chunk-PDRO6ZPB.js";import"./chunk-7VEN2K57.js";import"./chunk-AQZIVWFF.js";import"./chunk-55CDFFVJ.js";export{c as Remote,b as WORKFLOWS_ADVICE,a as WorkflowsForbidden};
