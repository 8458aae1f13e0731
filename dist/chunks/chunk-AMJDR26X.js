import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{readFileSync as i}from"node:fs";import{tmpdir as o}from"node:os";import{resolve as n}from"node:path";var s="/tmp/gh-aw";function a(r){try{return i(n(r,".git/logs/HEAD"),"utf8").trimEnd().split(`
`).at(-1)?.split(" ")[1]}catch{return}}function g(r,t,e){return{dir:n(r),tempDirs:[o(),s,...t.RUNNER_TEMP?[t.RUNNER_TEMP]:[]],recording:e&&n(e),path:t.PATH,startedOn:a(r)}}export{s as a,g as b};
