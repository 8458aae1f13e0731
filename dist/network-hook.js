import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{b as s}from"./chunks/chunk-JRF3Z3QT.js";import"./chunks/chunk-R5Q4LRTL.js";import"./chunks/chunk-4MTZ7ZHV.js";import{b as r}from"./chunks/chunk-LHC6EXDY.js";import"./chunks/chunk-55CDFFVJ.js";import{text as e}from"node:stream/consumers";var o=s(r(await e(process.stdin)),process.argv.slice(2));o&&(process.stderr.write(`${o}
`),process.exitCode=2);
