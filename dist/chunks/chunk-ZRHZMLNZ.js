import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{c as e}from"./chunk-IGOCEQE6.js";function o(r){return/([^/]+?)(?:\.lock)?\.(?:ya?ml|md)(?:@|$)/.exec(r.replace(/^.*?\.github\/workflows\//,""))?.[1]}function t(r){return r.repo&&r.id?`${r.serverUrl}/${e(r.repo)}/actions/runs/${r.id}`:void 0}export{o as a,t as b};
