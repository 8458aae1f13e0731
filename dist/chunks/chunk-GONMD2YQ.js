import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as T,i as U,j as S}from"./chunk-XHZ6NDVA.js";import{a,b as $}from"./chunk-XKDIKYN5.js";import{G as u,H as p,Tb as h}from"./chunk-6CA23YP7.js";var k=20;function y(e,r){let n=s=>u(h(s,r),1e3),{model:l,toolCalls:d,failedServers:m,errors:f,deniedTools:t}=e;return{...e,model:l&&n(l),toolCalls:d&&Object.fromEntries(Object.entries(d).map(([s,c])=>[n(s),c])),failedServers:m?.map(n),errors:f?.slice(0,k).map(n),deniedTools:t?.map(n)}}function C({failedServers:e=[],errors:r=[]}){return[...e.map(n=>`The MCP server ${p(n)} did not start, so the agent lacked its tools. Check its command or URL.`),...r.map(n=>`The engine reported an error: ${n}`)]}function b({unfinished:e,deniedTools:r=[]}){return[e&&"The log ends before the engine's result, so figures are missing. Check that it started and did not time out.",r.length>0&&`The agent was denied a call to ${r.map(p).join(", ")}. If it needs that, allow it in "tools".`].filter(n=>typeof n=="string")}var g=e=>`| ${e.join(" | ")} |
`;function O(e){let{engine:r="-",model:n="-",toolCalls:l={},inputTokens:d,cachedTokens:m,outputTokens:f}=e,t=new $;t.add(`## Agent run

${g(["Engine","Model",...U])}|---|---|--:|--:|--:|--:|
`),t.add(g([r,n,...S(e)].map(a)));let s=Object.entries({input:d,cached:m,output:f}).flatMap(([o,i])=>i===void 0?[]:`${i.toLocaleString("en-US")} ${o}`);s.length>0&&t.add(`
Tokens: ${s.join(", ")}.
`);for(let o of C(e))t.add(`
\u274C ${a(o)}
`,"errors");for(let o of b(e))t.add(`
\u26A0\uFE0F ${a(o)}
`,"warnings");let c=Object.entries(l).sort(([,o],[,i])=>i-o);c.length>0&&t.add(`
${g(["Tool","Calls"])}|---|--:|
`);for(let[o,i]of c)t.add(g([a(o),String(i)]),"tools");return t.render(`The artifact's ${T} lists them all.`)}export{y as a,C as b,b as c,O as d};
