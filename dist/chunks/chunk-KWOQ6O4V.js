import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
function t(e){return e.map(n=>/^[\w@%+=:,./-]+$/.test(n)?n:`'${n.replaceAll("'","'\\''")}'`).join(" ")}export{t as a};
