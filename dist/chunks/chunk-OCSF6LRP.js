import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
function s(e,t,{options:i},{settings:o}){let{footer:l="","footer-install":n="","body-header":r=""}=o.messages??{},d=e==="title"?i["title-prefix"]:e==="body"?r+l+n:"";return t.maxLength&&Math.max(20,t.maxLength-(d?.length??0))}export{s as a};
