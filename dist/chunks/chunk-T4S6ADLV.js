import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
function e(t){return process.getBuiltinModule("node:crypto").createHash("sha256").update(t).digest("hex")}export{e as a};
