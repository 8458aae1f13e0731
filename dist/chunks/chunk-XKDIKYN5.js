import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-TQIJGPDB.js";import{qb as n,rb as o}from"./chunk-6CA23YP7.js";var m=1e6;function h(s){return a(s).split(/`([^`|\\\n]+)`/).map((t,e)=>e%2===1?n(t):o(t).replace(/:(?=\/\/)|(?<=www)\./gi,"\\$&")).join("")}var p=class{text="";bytes=0;omitted=new Map;add(t,e="other parts",r=1){let i=Buffer.byteLength(t);return this.bytes+i>m*r?(this.omitted.set(e,(this.omitted.get(e)??0)+1),!1):(this.text+=t,this.bytes+=i,!0)}render(t){if(this.omitted.size===0)return this.text;let e=[...this.omitted].map(([r,i])=>`${r} (${i})`);return`${this.text}
> [!NOTE]
> Left out, since a summary is limited to 1 MiB: ${e.join(", ")}. ${t}
`}};export{h as a,p as b};
