import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as p}from"./chunk-A4KTMAP5.js";import{Ac as m,Sd as t,ka as e}from"./chunk-6CA23YP7.js";async function y(i,o,r){return(await p(i,e({}),m(r.cwd,r.env))).map(({path:s,reason:c})=>t(o.file,o.locate(s),`This sample would be refused: ${c}`))}export{y as a};
