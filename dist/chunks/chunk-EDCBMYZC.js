import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);
var o={"@anthropic-ai/claude-code":"2.1.353","@openai/codex":"0.177.3","@github/copilot":"1.0.102"};export{o as a};
