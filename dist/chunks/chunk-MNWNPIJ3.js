import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
var t=/^([A-Za-z0-9][\w-]*)\/(?!\.{1,2}$)([\w.-]+)$/;function p(n){let[,e,o]=t.exec(n)??[];return e&&o?{owner:e,repo:o}:void 0}function r({owner:n,repo:e}){return`${n}/${e}`}function d(n,e){return n!==void 0&&e!==void 0&&r(n).toLowerCase()===r(e).toLowerCase()}export{p as a,r as b,d as c};
