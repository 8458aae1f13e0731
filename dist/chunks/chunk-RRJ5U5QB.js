import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
function i(n,r){let t=0;for(let[e]of n.matchAll(/`+/g))t=Math.max(t,e.length);return"`".repeat(Math.max(r,t+1))}function c(n,r=""){let t=i(n,3);return`${t}${r}
${n.replace(/\n$/,"")}
${t}`}function o(n){let r=n.replace(/[\r\n]+/g," "),t=i(r,1),e=/^[` ]|[` ]$|^$/.test(r)?" ":"";return`${t}${e}${r}${e}${t}`}function s(n){return n.replace(/\s*[\r\n]\s*/g," ").replace(/[\\`*_[\]<>|~&$]/g,"\\$&")}function g(n,r){return n.replace(/\{(\w+)\}/g,(t,e)=>Object.hasOwn(r,e)?`${r[e]}`:t)}function a(...n){return n.filter(r=>r?.trim()).join(`

`)}export{c as a,o as b,s as c,g as d,a as e};
