import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as o,c as n,d as a}from"./chunk-G7IQTKGP.js";var i=class{constructor(e,r,t){this.input=e;this.output=r;this.replyTo=t}input;output;replyTo;onmessage;onerror;onclose;line=new o;async start(){this.input.on("data",e=>this.receive(e)),this.input.on("end",()=>this.endLine()),this.input.on("error",e=>this.onerror?.(e))}send(e){return new Promise(r=>this.output.write(`${JSON.stringify(e)}
`,()=>r()))}async close(){this.input.pause(),this.onclose?.()}receive(e){let r=0;for(let t=e.indexOf(`
`);t>=0;t=e.indexOf(`
`,r))this.line.add(e.subarray(r,t)),this.endLine(),r=t+1;this.line.add(e.subarray(r))}endLine(){let e=this.line.parse();if(this.line=new o,!e)return;let r="value"in e?n(e.value):e;"message"in r?this.onmessage?.(r.message):this.replyTo(r).then(t=>this.send(t))}};async function m(s,e,r){let{newServer:t,replyTo:p}=a(s);await t().connect(new i(e,r,p))}export{m as a};
