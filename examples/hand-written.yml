name: Triage
on:
  issues:
    types: [opened]
env:
  SAFE_OUTPUTS_CONFIG: |
    create-issue: { max: 2, labels: [triage] }
    add-comment:
    blocked-links: inert
jobs:
  agent:
    runs-on: ubuntu-latest
    permissions: { contents: read }
    steps:
      - uses: actions/checkout@v7
        with: { persist-credentials: false }
      - id: setup
        uses: OWNER/safe-outputs/actions/setup@v1
      - run: my-agent --mcp-config "$MCP_CONFIG"
        env:
          MCP_CONFIG: ${{ steps.setup.outputs.mcp-config }}
      - id: ingest
        uses: OWNER/safe-outputs/actions/ingest@v1
      - uses: actions/upload-artifact@v7
        with: { name: safe-outputs, path: "${{ steps.ingest.outputs.path }}", overwrite: true }
  write:
    needs: agent
    runs-on: ubuntu-latest
    permissions: { issues: write, pull-requests: write }
    steps:
      - uses: actions/download-artifact@v8
        with: { name: safe-outputs, path: recording }
      - uses: OWNER/safe-outputs@v1
        with: { path: recording }
