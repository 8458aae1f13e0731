import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-JKNTXHVX.js";import"./chunk-F2F6OXO2.js";import"./chunk-E7ZK3TEP.js";import"./chunk-WQRDFEM3.js";import"./chunk-6S34WNRW.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{a as addCommit,b as storeAsset};
