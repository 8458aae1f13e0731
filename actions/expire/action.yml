name: Expire safe outputs
description: Closes the issues, pull requests and discussions whose `expires` has passed. Run it on a schedule.
inputs:
  github-token:
    description: A token of the account or app that created the issues, pull requests and discussions. It needs write access to them.
    default: ${{ github.token }}
  repo:
    description: The repository, as `OWNER/NAME`. By default, it is the repository of the workflow.
  staged:
    description: List what has expired in the step summary, and close nothing.
    default: "false"
runs:
  using: node24
  main: ../../dist/expire.js
outputs:
  closed-count:
    description: How many issues, pull requests and discussions were closed.
