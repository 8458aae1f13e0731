name: Set up safe-outputs
description: Prepares the MCP collector that records what an agent asks for.
inputs:
  config:
    description: The policy as YAML or JSON, or the path of a policy file. By default, it is read from the environment variable `SAFE_OUTPUTS_CONFIG`.
  github-token:
    description: The token that reads the branch of a repository memory. It is used only if the policy has a memory. The agent does not get this token.
    default: ${{ github.token }}
outputs:
  mcp-config:
    description: The path of an MCP configuration file that starts the collector.
  dir:
    description: The folder that the collector records into.
  cli:
    description: The path of the `safe-outputs` program. A script can record an item with `node PATH emit`.
  text:
    description: The text that started the run, after sanitizing. It is the title and the body, or the comment.
  title:
    description: Only the title from `text`.
  body:
    description: Only the body or the comment from `text`.
runs:
  using: node24
  main: ../../dist/setup.js
