name: Report on an agent's run
description: In the agent's job, it summarizes the log of the engine. In the last job of a workflow, it writes the status comment and the failure issue.
inputs:
  engine:
    description: The engine whose log to read, which is `claude`, `codex`, `copilot` or `custom`. Use it in the agent's job.
  log:
    description: The file with the output of the engine. It is required with `engine`, unless that is `custom`.
  path:
    description: The folder of the clean recording, where `usage.json` is written. Use it with `engine`.
  redact:
    description: Secret values to remove from the summary and from `usage.json`, one per line. Use it with `engine`.
  needs:
    description: The value of the expression `toJSON(needs)`. Use it in the last job. Each write job must have an output named `receipts`. The jobs `activation`, `agent` and `detection` are recognized by these names.
  github-token:
    description: The token that writes the status comment and the failure issue. Use it with `needs`.
    default: ${{ github.token }}
  status-comment:
    description: The same value that you gave to the input `status-comment` of the activate action. Use it with `needs`.
  config:
    description: The policy as YAML or JSON, or the path of a policy file. By default, it is read from the environment variable `SAFE_OUTPUTS_CONFIG`.
runs:
  using: node24
  main: ../../dist/report.js
