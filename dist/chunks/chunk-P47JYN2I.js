import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
function u(r){let n=r.filter(e=>typeof e=="number");return n.length>0?n.reduce((e,t)=>e+t):void 0}function o(r){let n=new Map;for(let[e,t]of r)n.set(e,(n.get(e)??0)+t);return Object.fromEntries(n)}function s(r){return o(r.flatMap(n=>n?[[n,1]]:[]))}export{u as a,o as b,s as c};
