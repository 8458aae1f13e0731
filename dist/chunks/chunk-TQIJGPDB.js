import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
var r=/[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g,e=n=>`\\u${n.charCodeAt(0).toString(16).padStart(4,"0")}`;function u(n){return n.replace(/\r\n/g,`
`).replace(r,e)}function i(n){return u(n).replaceAll("##[","##\\[").replace(/^([^\S\n]*)::/gm,"$1\\::")}function l(n,t){return JSON.stringify(n,null,t).replace(r,e).replaceAll("##[","#\\u0023[")}export{u as a,i as b,l as c};
