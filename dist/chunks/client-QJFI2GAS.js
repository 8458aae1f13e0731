import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-AIHDHHMN.js";import"./chunk-VCZTKNYP.js";import"./chunk-WQRDFEM3.js";import"./chunk-6S34WNRW.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{a as createClient};
