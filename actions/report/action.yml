name: Report on an agent's run
description: In the agent's job, sums up the engine's log. In a last job, writes the status comment and the failure issue.
inputs:
  engine:
    description: In the agent's job. One of claude, codex, copilot and custom. The step fails if its log shows an error, or an MCP server that did not start.
  log:
    description: In the agent's job. The file that holds the engine's output. Required, except for custom.
  path:
    description: In the agent's job. The folder of the clean recording, where usage.json is written.
  redact:
    description: In the agent's job. Secret values, one a line, to redact wherever they stand.
  needs:
    description: In a last job. The expression toJSON(needs). Write jobs hand on an output `receipts`. The jobs `activation`, `agent` and `detection` are known by those names.
  github-token:
    description: In a last job. The token to write with.
    default: ${{ github.token }}
  status-comment:
    description: In a last job. The same value as the activate action's input of this name.
  config:
    description: The policy as YAML or JSON, or the path of its file. Default is the SAFE_OUTPUTS_CONFIG variable.
runs:
  using: node24
  main: ../../dist/report.js
