import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{bb as a}from"./chunk-FV2EOTGC.js";import"./chunk-PQ7M7EY4.js";export{a as runCli};
