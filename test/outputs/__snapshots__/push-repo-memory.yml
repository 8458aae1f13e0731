tools:
  - name: push_repo_memory
    description: "Check that your memory folder is within its limits. It is saved as you leave it at the end. Max 1 per run. Folder: /tmp/gh-aw/repo-memory/default. Calls are real, and carried out after you finish."
    inputSchema:
      type: object
      properties: {}
requests:
  - GET /repos/acme/shop: null
  - GET /repos/acme/shop/git/ref/heads/memory/triage: null
  - POST /repos/acme/shop/git/trees:
      tree:
        - path: notes.md
          mode: "100644"
          type: blob
          content: |
            Issue 1 is about rounding.
  - POST /repos/acme/shop/git/commits:
      message: |-
        Update the memory in run 500

        Safe-Outputs-Key: e6ae271ea678bfe18ba908d678a81a0b
      tree: d067a61b7caa20ef02199ddcd42b7a300ff06509
      parents: []
  - POST /repos/acme/shop/git/refs:
      ref: refs/heads/memory/triage
      sha: c0de0243a3151b665ce763f4589aa5a9b042e35e
