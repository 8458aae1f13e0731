import { expect, test } from 'vitest';
import { codex } from '../../src/workflows/engines/codex.js';

const REASON = 'thread/start failed: required MCP servers failed to initialize: ledger';

test('a failure before the first turn is reported with its reason', () => {
  const log = `WARNING: something else\r\nError: ${REASON}\r\n`;
  expect(codex.parseLog(log)).toMatchObject({ errors: [REASON], unfinished: false });
});

test('a plain error line does not fail a run whose turn completed', () => {
  expect(codex.parseLog(`Error: ${REASON}\n{"type":"turn.completed"}\n`)).toMatchObject({ errors: [], turns: 1 });
});
