name: Expire safe outputs
description: Closes the issues, pull requests and discussions whose `expires` has passed. Run it on a schedule.
inputs:
  github-token:
    description: A token of the identity that created them, with write access to issues, pull requests and discussions.
    default: ${{ github.token }}
  repo:
    description: The repository, as OWNER/NAME. Default is the workflow's own.
  staged:
    description: List what is due in the step summary, and write nothing.
    default: "false"
runs:
  using: node24
  main: ../../dist/expire.js
outputs:
  closed-count:
    description: How many were closed.
