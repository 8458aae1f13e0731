import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-2SUEDJUT.js";import"./chunk-UNTLBRJQ.js";import"./chunk-5RCBJRMJ.js";import"./chunk-PQ7M7EY4.js";export{b as storeChange,a as withCheckedChange};
