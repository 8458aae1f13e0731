import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
var e=class extends Error{},t=class extends Error{},s=class extends Error{};function o(n){return n instanceof Error?n.message:String(n)}function c(n){return n instanceof Error&&"code"in n&&typeof n.code=="string"?n.code:void 0}export{e as a,t as b,s as c,o as d,c as e};
