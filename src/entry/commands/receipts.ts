import type { ApplyResult } from '../../pipeline/apply/apply.js';
import { headline } from '../../pipeline/render/outcome.js';
import { printableJson } from '../../pipeline/render/printable.js';
import { terminalReport } from '../../pipeline/render/terminal.js';
import { type Io, say, wantsColour } from './io.js';

/** Prints what an apply or a replay did, and sets the exit code from it. */
export function printReceipts(result: ApplyResult, json: boolean | undefined, io: Io, retryCommand?: string): void {
  const { receipts, errors, warnings } = result;
  if (json) {
    io.stdout.write(`${printableJson({ receipts }, 2)}\n`);
    for (const warning of warnings) say(io, `warning: ${warning}`);
    for (const error of errors) say(io, error);
    say(io, headline(result));
  } else {
    io.stdout.write(terminalReport(result, wantsColour(io), retryCommand));
  }
  if (!result.ok) io.fail();
}
