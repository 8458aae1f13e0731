import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
import{a,b}from"./chunk-M2EJWVVP.js";import"./chunk-REZOVZBO.js";import"./chunk-R52XDMK3.js";import"./chunk-6CA23YP7.js";import"./chunk-H67LNJIO.js";import"./chunk-HFHZAMUV.js";export{b as storeChange,a as withCheckedChange};
