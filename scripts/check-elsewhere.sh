#!/usr/bin/env bash
# Runs the product where the test suite does not: on Node 24, and under a second MCP client.
# Both tools are large, so they are fetched here and are not in the lock file.
set -euo pipefail
cd "$(dirname "$0")/.."
tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
npm install --silent --no-audit --no-fund --prefix "$tools" node@24 @modelcontextprotocol/inspector-cli@1.0.5

node24=$tools/node_modules/node/bin/node
"$node24" --version
TEST_NODE=$node24 npx vitest run test/entry/end-to-end.test.ts

root=$PWD
# The Inspector finds its own package.json by the working directory, and hands its environment on to the server.
cd "$tools/node_modules/@modelcontextprotocol/inspector-cli/build"
listed=$(SAFE_OUTPUTS_CONFIG=create-issue: SAFE_OUTPUTS=$tools/outputs.jsonl \
  "$node24" index.js "$node24" "$root/dist/cli.js" serve --method tools/list)
grep -q '"name": "create_issue"' <<< "$listed"
echo "The MCP Inspector lists the collector's tools."
