import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
function r(t){let e=o=>n=>t&&n?`\x1B[${o}m${n}\x1B[0m`:n;return{bold:e(1),dim:e(2),red:e(31),green:e(32),yellow:e(33),cyan:e(36)}}export{r as a};
