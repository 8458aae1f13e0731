import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-74LG3YMD.js";import{a as r,b as i,c as l}from"./chunk-X5PBFFFD.js";import{d as s}from"./chunk-2NWYPMIF.js";import{c as p}from"./chunk-TQIJGPDB.js";function*d(n){yield`{
  "receipts": [`;for(let[t,e]of n.entries())yield`${t===0?"":","}
    ${p(e,2).replaceAll(`
`,`
    `)}`;yield n.length>0?`
  ]
}
`:`]
}
`}async function h(n,t,e,f){let{receipts:c,errors:m,warnings:y}=n;if(n.ok||e.fail(),t){await i(e,d(c));for(let o of y)r(e,`warning: ${o}`);for(let o of m)r(e,o);r(e,s(n))}else await i(e,a(n,l(e),f))}export{h as a};
