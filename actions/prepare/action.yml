name: Prepare an agent
description: Writes the prompt, the sub-agents and the engine's configuration of a compiled workflow.
inputs:
  engine:
    description: The engine, which is `claude`, `codex`, `copilot` or `custom`.
    required: true
  prompt:
    description: The prompt. Each `SAFE_OUTPUTS_INPUT` placeholder in it is replaced by the environment variable of the same name.
    required: true
  mcp-config:
    description: The output `mcp-config` of the setup action.
    required: true
  mcp-servers:
    description: More MCP servers, as a YAML map by name. It can have the same placeholders as the prompt.
  agents:
    description: A YAML map from the name of each sub-agent to the text of its Markdown file. It can have the same placeholders as the prompt.
  template:
    description: The data for `{{#if}}` and `{{#runtime-import}}` in the prompt. Only `compile` sets this input. Without it, they stay in the prompt as plain text.
  github-token:
    description: The token that fetches the files that the prompt imports.
    default: ${{ github.token }}
  network:
    description: A JSON list of the only hosts that Claude's web tools may reach.
outputs:
  dir:
    description: The folder that has the prompt, the configuration and the log of the engine.
runs:
  using: node24
  main: ../../dist/prepare.js
