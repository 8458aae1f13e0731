import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b,c}from"./chunk-5ABKKSF4.js";import"./chunk-S3GT5KCX.js";import"./chunk-O7CJ5YEW.js";import"./chunk-AQZIVWFF.js";import"./chunk-55CDFFVJ.js";export{b as lockHeader,a as lockPathOf,c as readLock};
