import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{readFileSync as i}from"node:fs";import{tmpdir as o}from"node:os";import{resolve as n}from"node:path";function s(r){try{return i(n(r,".git/logs/HEAD"),"utf8").trimEnd().split(`
`).at(-1)?.split(" ")[1]}catch{return}}function p(r,t,e){return{dir:n(r),tempDirs:[o(),...t.RUNNER_TEMP?[t.RUNNER_TEMP]:[]],recording:e&&n(e),path:t.PATH,startedOn:s(r)}}export{p as a};
