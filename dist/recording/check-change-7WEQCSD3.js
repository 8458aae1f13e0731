import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-4ITUIAND.js";import"./chunk-UNTLBRJQ.js";import"./chunk-WK2NP6IF.js";import"./chunk-PQ7M7EY4.js";export{b as storeChange,a as withCheckedChange};
