import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
function r(n){return`'${n.replaceAll("'","'\\''")}'`}function e(n){return n.map(t=>/^[\w@%+=:,./-]+$/.test(t)?t:r(t)).join(" ")}export{r as a,e as b};
