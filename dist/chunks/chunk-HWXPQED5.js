import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
var a=["key","workflow","run","role","series","tracker","expires"],o=/^<!-- safe-outputs:v1((?: [a-z-]+=[^\s<>]*)+) -->$/;function i(n){return`<!-- safe-outputs:v1 ${a.flatMap(r=>{let t=n[r];return t?[`${r}=${encodeURIComponent(t).replace(/--/g,"-%2D").replace(/%3A/g,":")}`]:[]}).join(" ")} -->`}function l(n){let e=o.exec(n.trimEnd())?.[1];if(!e)return;let r=new URLSearchParams(e.replaceAll(" ","&")),t=a.filter(s=>r.has(s)).map(s=>[s,r.get(s)]);return{key:"",...Object.fromEntries(t)}}function c(n){let e=[],r=n.trimEnd();for(;;){let t=r.lastIndexOf(`
`)+1,s=l(r.slice(t));if(!s)return{text:e.length>0?r.trimEnd():n,markers:e};e.unshift(s),r=r.slice(0,Math.max(0,t-1))}}function f(n,e){return[n,e.map(i).join(`
`)].filter(Boolean).join(`

`)}export{i as a,c as b,f as c};
