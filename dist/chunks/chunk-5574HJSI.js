import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
function r({status:e}){return e==="applied"||e==="already-applied"}export{r as a};
