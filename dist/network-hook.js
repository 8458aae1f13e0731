import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{c as s}from"./chunks/chunk-IA2NLT2R.js";import"./chunks/chunk-R5Q4LRTL.js";import"./chunks/chunk-4MTZ7ZHV.js";import{d as r}from"./chunks/chunk-H67LNJIO.js";import"./chunks/chunk-HFHZAMUV.js";import{text as e}from"node:stream/consumers";var o=s(r(await e(process.stdin)),process.argv.slice(2));o&&(process.stderr.write(`${o}
`),process.exitCode=2);
