import type { Receipt } from '../../outputs/receipt.js';
import type { ApplyResult } from '../../pipeline/apply/apply.js';
import { headline } from '../../pipeline/render/outcome.js';
import { printableJson } from '../../pipeline/render/printable.js';
import { terminalChunks } from '../../pipeline/render/terminal.js';
import { type Io, say, wantsColour, writeChunks } from './io.js';

/** `{ receipts }` as indented JSON, in one chunk for each receipt. */
function* receiptsJson(receipts: readonly Receipt[]): Generator<string> {
  yield '{\n  "receipts": [';
  for (const [index, receipt] of receipts.entries()) {
    yield `${index === 0 ? '' : ','}\n    ${printableJson(receipt, 2).replaceAll('\n', '\n    ')}`;
  }
  yield receipts.length > 0 ? '\n  ]\n}\n' : ']\n}\n';
}

/** Adds the reason why `replay --live` only previewed some items. */
export function withStagedNote(result: ApplyResult, live: boolean | undefined): ApplyResult {
  if (!live || !result.receipts.some(({ status }) => status === 'staged')) return result;
  const note = 'The policy has "staged: true", which --live does not override. Remove it to write the staged items.';
  return { ...result, warnings: [...result.warnings, note] };
}

/** Prints what an apply or a replay did, and sets the exit code from it. */
export async function printReceipts(
  result: ApplyResult,
  json: boolean | undefined,
  io: Io,
  retryCommand?: string,
): Promise<void> {
  const { receipts, errors, warnings } = result;
  if (!result.ok) io.fail();
  if (json) {
    await writeChunks(io, receiptsJson(receipts));
    for (const warning of warnings) say(io, `warning: ${warning}`);
    for (const error of errors) say(io, error);
    say(io, headline(result));
  } else {
    await writeChunks(io, terminalChunks(result, wantsColour(io), retryCommand));
  }
}
