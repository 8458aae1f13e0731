import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-IE66AWIF.js";import"./chunk-UNTLBRJQ.js";import"./chunk-FV2EOTGC.js";import"./chunk-PQ7M7EY4.js";export{b as storeChange,a as withCheckedChange};
