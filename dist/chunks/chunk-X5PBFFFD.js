import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as t}from"./chunk-TQIJGPDB.js";import{once as n}from"node:events";function l(r,o){r.stderr.write(`${t(o)}
`)}async function d({stdout:r},o){for(let e of o)!r.write(e)&&r.writable&&await n(r,"drain").catch(()=>{})}function p({stdout:r,env:o}){return r.isTTY===!0&&!o.NO_COLOR&&o.TERM!=="dumb"}export{l as a,d as b,p as c};
