import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-VH5I5L4L.js";import"./chunk-VCZTKNYP.js";import"./chunk-FIFDAD3T.js";import"./chunk-2N2TT5LA.js";import"./chunk-WQRDFEM3.js";import"./chunk-6S34WNRW.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{a as connectionInput,b as runnerFetch};
