import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
var t="safe-outputs",o="0.1.0";export{t as a,o as b};
