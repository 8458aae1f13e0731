import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as a,c as b,d as c,e as d,f as e,g as f}from"./chunk-6FKCZ4D4.js";import"./chunk-UNTLBRJQ.js";import"./chunk-FV2EOTGC.js";import"./chunk-PQ7M7EY4.js";export{e as heldForReview,d as noChanges,c as notCaptured,b as previewChange,a as readRecordedChange,f as suffixedBranch};
