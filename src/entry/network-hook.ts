import { text } from 'node:stream/consumers';
import { parseJson } from '../lib/util/json.js';
import { blockReason } from '../workflows/agent-setup/web-access.js';

// Claude's PreToolUse hook: the call comes on stdin, and exit code 2 blocks it and shows stderr to the model.
const refusal = blockReason(parseJson(await text(process.stdin)), process.argv.slice(2));
if (refusal) {
  process.stderr.write(`${refusal}\n`);
  process.exitCode = 2;
}
