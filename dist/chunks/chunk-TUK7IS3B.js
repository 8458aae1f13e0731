import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{k as r,l as e}from"./chunk-R52XDMK3.js";var t="the folder or .jsonl file of a recording, or - for standard input";function d(o,n){return o==="-"?r(n.stdin):e(o)}export{t as a,d as b};
