import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as r,c as e}from"./chunk-ZJT2RQXD.js";var t="a folder or a .jsonl file, or - for standard input";function d(o,n){return o==="-"?r(n.stdin):e(o)}export{t as a,d as b};
