import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-Z3YFEMEM.js";import"./chunk-VCZTKNYP.js";import"./chunk-7VEN2K57.js";import"./chunk-AQZIVWFF.js";import"./chunk-LHC6EXDY.js";import"./chunk-55CDFFVJ.js";export{a as createClient};
