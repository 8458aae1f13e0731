import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as e}from"./chunk-OSE7UW3X.js";function n(o,t){o.stderr.write(`${e(t)}
`)}function i({stdout:o,env:t}){return o.isTTY===!0&&!t.NO_COLOR&&t.TERM!=="dumb"}export{n as a,i as b};
