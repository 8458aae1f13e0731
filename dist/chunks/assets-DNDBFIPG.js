import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-KBWLFV2H.js";import"./chunk-2IWPEXBW.js";import"./chunk-NFLZ6DZK.js";import"./chunk-PDRO6ZPB.js";import"./chunk-7VEN2K57.js";import"./chunk-OJDVENVN.js";import"./chunk-AQZIVWFF.js";import"./chunk-55CDFFVJ.js";export{a as addCommit,b as storeAsset};
