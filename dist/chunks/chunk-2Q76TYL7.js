import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{tmpdir as e}from"node:os";import{resolve as n}from"node:path";function s(o,r,t){return{dir:n(o),tempDirs:[e(),...r.RUNNER_TEMP?[r.RUNNER_TEMP]:[]],recording:t&&n(t),path:r.PATH}}export{s as a};
