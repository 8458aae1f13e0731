import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as u}from"./chunk-OSE7UW3X.js";import{b as n,c as o}from"./chunk-ISJYG66T.js";var p=1e6;function h(s){return u(s).split(/`([^`|\\\n]+)`/).map((t,e)=>e%2===1?n(t):o(t).replace(/:(?=\/\/)|(?<=www)\./gi,"\\$&")).join("")}var a=class{text="";bytes=0;leftOut=new Map;add(t,e="other parts",r=1){let i=Buffer.byteLength(t);return this.bytes+i>p*r?(this.leftOut.set(e,(this.leftOut.get(e)??0)+1),!1):(this.text+=t,this.bytes+=i,!0)}render(t){if(this.leftOut.size===0)return this.text;let e=[...this.leftOut].map(([r,i])=>`${r} (${i})`);return`${this.text}
> [!NOTE]
> Left out, since a summary is limited to 1 MiB: ${e.join(", ")}. ${t}
`}};export{h as a,a as b};
