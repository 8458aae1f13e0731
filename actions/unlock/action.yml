name: Unlock the issue
description: Unlocks the issue that the activate action locked. If another account has locked it since, it stays locked.
inputs:
  github-token:
    description: A token of the account or app that locked the issue. It needs write access to issues.
    default: ${{ github.token }}
runs:
  using: node24
  main: ../../dist/unlock.js
