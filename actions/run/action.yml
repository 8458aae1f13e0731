name: Run an agent
description: Runs an engine or any command in a sandbox, and records what it asks for.
inputs:
  engine:
    description: claude, codex or copilot, which an earlier step must install. Leave it out to run `command`.
  command:
    description: A bash script to run as the agent. With `engine`, the program that takes the place of the engine's own.
  args:
    description: Further arguments of the engine, as a YAML list.
  prompt:
    description: The prompt. The repository, the event, its number and the actor are added at its end.
  prompt-file:
    description: The path of a file that holds the prompt.
  config:
    description: The policy as YAML or JSON, or the path of its file. Default is the SAFE_OUTPUTS_CONFIG variable.
  tools:
    description: >-
      What the engine may do besides reading, as a YAML map. `edit`, `web-fetch`, `web-search` and `memory` (write under
      `/tmp/gh-aw`) take true. `bash` takes true or a list of commands. For a command too: `gh` takes a token with which
      the shell's `gh` reads, `cli-proxy` takes true, and `timeout` and `startup-timeout` take seconds.
  mcp-servers:
    description: Further MCP servers by name, as YAML. Each has `command`, `args` and `env`, or `url` and `headers`, and may have `allowed`.
  agents:
    description: The Markdown file of each sub-agent by its name, as YAML.
  template:
    description: What the `{{#if}}` and `{{#runtime-import}}` of the prompt need, as `compile` writes it. Without it they are text.
  env:
    description: The names of the step's variables that the agent gets, separated by spaces or lines.
  network:
    description: The hosts that the agent may reach besides its model, as YAML with `allowed` and `blocked`.
  ports:
    description: The ports of the runner that the agent may reach, such as a service's, separated by spaces or lines.
  model:
    description: The model to use.
  max-turns:
    description: The most turns that Claude Code may take.
  max-ai-credits:
    description: The most that Claude Code or Copilot may spend, in US cents.
  timeout-minutes:
    description: The agent's time limit. What it has recorded by then is kept, and the step fails.
    default: '20'
  sandbox:
    description: With false, the agent has the runner's network, files and variables, and can read its own key.
    default: 'true'
  github-token:
    description: Fetches the base branch's engine settings on a pull request, and the files that the prompt imports. The agent does not get it.
    default: ${{ github.token }}
outputs:
  log:
    description: The path of the file with all that the agent printed, for the report action.
  timed-out:
    description: Whether the time limit ended the agent.
  refused-hosts:
    description: The hosts that the sandbox refused, joined by commas.
runs:
  using: node24
  main: ../../dist/run.js
