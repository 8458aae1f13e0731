import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as s}from"./chunk-FET4VH5C.js";import{a as i,b as d}from"./chunk-XKDIKYN5.js";import{E as a}from"./chunk-6CA23YP7.js";function g({items:e,errors:o,warnings:r}){let n=[...o,...r].some(t=>t.startsWith("Line "));return e.length===0&&!n?s(r):o.length===0&&e.length>0&&e.every(({type:t})=>t==="noop")?"Nothing to do: the agent recorded a noop.":`${a(e.length,"item")} accepted, ${a(o.length,"error")}.`}function l(e){let o=new d;o.add(`## Safe outputs: recording

**${g(e)}**

`);let r=new Map;for(let{type:n}of e.items)r.set(n,(r.get(n)??0)+1);for(let[n,t]of r)o.add(`- ${n}: ${t}
`);for(let n of e.errors)o.add(`- \u{1F6AB} ${i(n)}
`,"errors",.7);for(let n of e.warnings)o.add(`- \u26A0\uFE0F ${i(n)}
`,"warnings");return o.render("The clean recording's manifest.json lists them all.")}export{g as a,l as b};
