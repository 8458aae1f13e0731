import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as o,b as p,c as f}from"./chunk-CA27FPY7.js";import{a as l}from"./chunk-3A7RDGJ3.js";import{d as a}from"./chunk-FET4VH5C.js";import{c as s}from"./chunk-TQIJGPDB.js";function*y(e){yield`{
  "receipts": [`;for(let[t,n]of e.entries())yield`${t===0?"":","}
    ${s(n,2).replaceAll(`
`,`
    `)}`;yield e.length>0?`
  ]
}
`:`]
}
`}function R(e,t){return!t||!e.receipts.some(({status:i})=>i==="staged")?e:{...e,warnings:[...e.warnings,'The policy has "staged: true", which --live does not override. Remove it to write the staged items.']}}async function A(e,t,n,i){let{receipts:c,errors:d,warnings:m}=e;if(e.ok||n.fail(),t){await p(n,y(c));for(let r of m)o(n,`warning: ${r}`);for(let r of d)o(n,r);o(n,a(e))}else await p(n,l(e,f(n),i))}export{R as a,A as b};
