name: Run an agent
description: Runs Claude Code, Codex, Copilot or your own command in a sandbox, and records what it asks to write to GitHub.
inputs:
  engine:
    description: The engine, which is `claude`, `codex` or `copilot`. An earlier step must install it. Leave this input out to run `command` instead.
  command:
    description: A bash script to run as the agent. If you also set `engine`, this is a program to run instead of the engine's usual program.
  args:
    description: Extra command-line arguments for the engine, as a YAML list.
  prompt:
    description: The instructions for the agent. The repository, the event, the number of the issue or pull request, and the actor are added at the end.
  prompt-file:
    description: The path of a file with the prompt. Use it instead of `prompt`.
  config:
    description: The policy as YAML or JSON, or the path of a policy file. By default, it is read from the environment variable `SAFE_OUTPUTS_CONFIG`.
  tools:
    description: >-
      What the engine may do besides reading files, as a YAML map. Set `edit`, `web-fetch`, `web-search` or `memory`
      (writing in `/tmp/gh-aw`) to `true`. Set `bash` to `true` or to a list of commands. These keys also work with
      `command`: `gh` is a token with which the `gh` program reads GitHub, `cli-proxy: true` makes each MCP server a shell
      command, and `timeout` and `startup-timeout` are in seconds.
  mcp-servers:
    description: More MCP servers, as a YAML map by name. A local server has `command`, `args` and `env`, and a remote server has `url` and `headers`. `allowed` lists the only tools of a server that the agent may use.
  agents:
    description: A YAML map from the name of each sub-agent to the text of its Markdown file.
  template:
    description: The data for `{{#if}}` and `{{#runtime-import}}` in the prompt. Only `compile` sets this input. Without it, they stay in the prompt as plain text.
  env:
    description: The names of the environment variables to pass on to the agent, separated by spaces or line breaks.
  network:
    description: The hosts that the agent may connect to, as a YAML map with the lists `allowed` and `blocked`. The API of its model is always allowed.
  ports:
    description: The ports on the runner that the agent may connect to, such as the port of a service container. Separate them by spaces or line breaks.
  model:
    description: The model to use.
  max-turns:
    description: The maximum number of turns. Only Claude Code and Copilot support this.
  max-ai-credits:
    description: The maximum amount to spend, in US cents. Only Claude Code and Copilot support this.
  timeout-minutes:
    description: The time limit of the agent, in minutes. At the limit, the step fails, but what the agent has recorded is kept.
    default: '20'
  sandbox:
    description: Run the agent in the sandbox. With `false`, it can use the network, files and environment variables of the runner, and it can read its own API key.
    default: 'true'
  github-token:
    description: The token that fetches the files that the prompt imports, and a repository memory. On a pull request, it also fetches the engine's settings files from the base branch. The agent does not get this token.
    default: ${{ github.token }}
outputs:
  log:
    description: The path of a file with everything that the agent printed. Pass it to the report action.
  timed-out:
    description: It is `true` if the agent was stopped at its time limit.
  refused-hosts:
    description: The hosts that the sandbox refused, separated by commas.
runs:
  using: node24
  main: ../../dist/run.js
