import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a as s}from"./chunk-GRWQG6C5.js";import{a as o,b as f}from"./chunk-TSIFQRFH.js";import{c as i}from"./chunk-S3WL44JR.js";import{c as p}from"./chunk-OSE7UW3X.js";function g(t,a,r,l){let{receipts:e,errors:m,warnings:y}=t;if(a){r.stdout.write(`${p({receipts:e},2)}
`);for(let n of y)o(r,`warning: ${n}`);for(let n of m)o(r,n);o(r,i(e))}else r.stdout.write(s(t,f(r),l));t.ok||r.fail()}export{g as a};
