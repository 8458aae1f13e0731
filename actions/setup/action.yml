name: Set up safe-outputs
description: Prepares the MCP collector that records what an agent asks for.
inputs:
  config:
    description: The policy as YAML or JSON, or the path of its file. Default is the SAFE_OUTPUTS_CONFIG variable.
  github-token:
    description: Reads the branch of a repository memory. It is used only if the policy has one, and the agent never gets it.
    default: ${{ github.token }}
outputs:
  mcp-config:
    description: The path of an MCP configuration file that starts the collector.
  dir:
    description: The folder that the collector records into.
  cli:
    description: The path of the command line, for scripts that call `node PATH emit`.
  text:
    description: The sanitized title and body, or comment, that started the run.
  title:
    description: The title alone.
  body:
    description: The body or comment alone.
runs:
  using: node24
  main: ../../dist/setup.js
