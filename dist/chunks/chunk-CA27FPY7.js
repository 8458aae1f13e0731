import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as e}from"./chunk-TQIJGPDB.js";import{L as t}from"./chunk-6CA23YP7.js";import{once as i}from"node:events";function p(r,o){r.stderr.write(`${e(o)}
`)}async function s({stdout:r},o){for(let n of t(o))!r.write(n)&&r.writable&&await i(r,"drain").catch(()=>{})}function m({stdout:r,env:o}){return r.isTTY===!0&&!o.NO_COLOR&&o.TERM!=="dumb"}export{p as a,s as b,m as c};
