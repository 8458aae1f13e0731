import { expect, test } from 'vitest';
import { printableJson } from '../../../src/pipeline/render/printable.js';
import { applySummary } from '../../../src/pipeline/render/summary.js';
import { terminalReport } from '../../../src/pipeline/render/terminal.js';
import { liveIn } from '../../support/render.js';
import { workflowCommands } from '../../support/run-action.js';

const HOSTILE =
  'x\n::error::a\r  ::add-mask::b ##[group]c \u001b[2J\u009b\u202e | </table> ```\n````\n![i](https://blocked.example/i) www.blocked.example <img src=//blocked.example/j> `a\\|[l](https://blocked.example/k)`';
const report = (...receipts) => ({ receipts, errors: [], warnings: [] });
const hostile = {
  receipts: [
    { line: 1, type: HOSTILE, status: 'rejected', reason: HOSTILE, item: { [HOSTILE]: HOSTILE } },
    { line: 2, type: 'noop', status: 'failed', url: HOSTILE, warnings: [HOSTILE], item: { body: HOSTILE } },
    {
      line: 3,
      type: 'noop',
      status: 'staged',
      preview: { action: HOSTILE, title: HOSTILE, diff: HOSTILE, facts: { A: HOSTILE, B: HOSTILE.slice(-120) } },
    },
  ],
  errors: [HOSTILE],
  warnings: [HOSTILE],
};

test('untrusted text stays text in the log, in JSON and in the summary', () => {
  for (const printed of [terminalReport(hostile, false), printableJson(hostile, 2)]) {
    expect(workflowCommands(printed)).toEqual([]);
    for (const character of '\u001b\u009b\u202e\r') expect(printed).not.toContain(character);
  }
  expect(JSON.parse(printableJson(hostile))).toEqual(hostile);
  expect(liveIn(applySummary(hostile))).toEqual([]);
});

test('code that is indented by a tab is still code in a preview', () => {
  const body = 'Look:\n\n\t![i](https://blocked.example/i)\r\r\t![j](https://blocked.example/j)';
  expect(liveIn(applySummary(report({ line: 1, status: 'staged', preview: { action: 'Post', body } })))).toEqual([]);
});

test('no output is told apart from a noop', () => {
  expect(applySummary(report())).toContain('No output');
  expect(applySummary(report({ line: 1, type: 'noop', status: 'skipped' }))).toMatch(
    /^(?!.*No output).*Nothing to do/s,
  );
});

test("stays under 1 MiB, keeps the failed item's text, and says what it left out", () => {
  const staged = Array.from({ length: 9000 }, (_, line) => ({
    line,
    status: 'staged',
    preview: { action: 'Post', body: 'ы'.repeat(300) },
  }));
  const failed = { line: 9001, status: 'failed', reason: 'No.', item: { body: 'The whole text.' } };
  const summary = applySummary(report(...staged, failed), { replayCommand: 'safe-outputs replay 1 --live' });
  expect(Buffer.byteLength(summary)).toBeLessThan(1024 * 1024);
  for (const words of ['The whole text.', '| 9001 |', 'replay 1 --live']) expect(summary).toContain(words);
  expect(summary).toMatch(/Left out.*previews \(\d+\)/);
});

test("a staged preview takes the policy's heading", () => {
  const messages = { 'staged-title': '## Dry run: {operation}', 'staged-description': 'Would {operation}.' };
  expect(applySummary(report({ line: 1, status: 'staged', preview: { action: 'Post' } }), { messages })).toContain(
    '## Dry run: Post\n\nWould Post.',
  );
});

test('colour is used only when asked for', () => {
  const applied = report({ line: 1, type: 'add-comment', status: 'applied' });
  expect([true, false].map((colour) => terminalReport(applied, colour).includes('\u001b['))).toEqual([true, false]);
});
