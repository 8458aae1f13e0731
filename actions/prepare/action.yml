name: Prepare an agent
description: Writes the prompt, the sub-agents and the engine's configuration of a compiled workflow.
inputs:
  engine:
    description: claude, codex, copilot or custom.
    required: true
  prompt:
    description: The prompt. Each SAFE_OUTPUTS_INPUT placeholder is filled in from the variable of that name.
    required: true
  mcp-config:
    description: The output of that name of the setup action.
    required: true
  mcp-servers:
    description: Further MCP servers by name, as YAML, with the same placeholders.
  agents:
    description: The file of each sub-agent by its name, as YAML, with the same placeholders.
  template:
    description: What the `{{#if}}` and `{{#runtime-import}}` of the prompt need, as `compile` writes it. Without it they are text.
  github-token:
    description: Fetches the files that the prompt imports.
    default: ${{ github.token }}
  network:
    description: A JSON list of the only hosts that Claude's web tools may reach.
outputs:
  dir:
    description: The folder of the prompt, the configuration and the engine's log.
runs:
  using: node24
  main: ../../dist/prepare.js
