import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as s}from"./chunk-S3WL44JR.js";import{a as i,b as d}from"./chunk-HE2KIME2.js";import{b as a}from"./chunk-MNIJFUXI.js";function g({items:e,errors:r,warnings:o}){let n=[...r,...o].some(t=>t.startsWith("Line "));return e.length===0&&!n?s:r.length===0&&e.length>0&&e.every(({type:t})=>t==="noop")?"Nothing to do: the agent recorded a noop.":`${a(e.length,"item")} accepted, ${a(r.length,"error")}.`}function m(e){let r=new d;r.add(`## Safe outputs: recording

**${g(e)}**

`);let o=new Map;for(let{type:n}of e.items)o.set(n,(o.get(n)??0)+1);for(let[n,t]of o)r.add(`- ${n}: ${t}
`);for(let n of e.errors)r.add(`- \u{1F6AB} ${i(n)}
`,"errors",.7);for(let n of e.warnings)r.add(`- \u26A0\uFE0F ${i(n)}
`,"warnings");return r.render("The clean recording's manifest.json lists them all.")}export{g as a,m as b};
