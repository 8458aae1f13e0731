import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-GQVL75CZ.js";import"./chunk-LOEUZBOW.js";import"./chunk-QG5ZCJAR.js";import"./chunk-FV2EOTGC.js";import"./chunk-PQ7M7EY4.js";export{a as addCommit,b as storeAsset};
