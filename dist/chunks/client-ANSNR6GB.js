import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a}from"./chunk-6ZD74UE7.js";import"./chunk-VCZTKNYP.js";import"./chunk-WIBEH3QX.js";import"./chunk-AIGWJWT3.js";import"./chunk-55CDFFVJ.js";export{a as createClient};
