import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../../base/errors.js';
import type { Checkout } from './checkout.js';
import { hasCommit } from './history.js';
import { editedTree } from './trees.js';

/** The file in which gh-aw records a code change: a mailbox of patches, or a bundle. */
export interface Transport {
  readonly file: string;
  /** The commit that the patches were made on. */
  readonly baseCommit?: string;
}

/**
 * Brings the commits into the scratch directory, and returns the last one. Patches that do not say where they start
 * are applied to the first of `likelyBases` that the checkout has.
 */
export function importTransport(
  checkout: Checkout,
  { file, baseCommit }: Transport,
  likelyBases: readonly string[],
  message: string,
): string {
  if (file.endsWith('.bundle')) return unbundle(checkout, file);
  if (baseCommit !== undefined && !hasCommit(checkout, baseCommit)) {
    throw new Refusal('The checkout lacks the base_commit that the patch was made on. Use fetch-depth: 0.');
  }
  const base = baseCommit ?? likelyBases.map((name) => checkout.refs.get(name)).find(Boolean) ?? '';
  return patchesIn(checkout, readFileSync(file), message).reduce((parent, patch) => {
    const tree = editedTree(checkout, parent, (env) =>
      checkout.git.bytes(['apply', '--cached', '--allow-empty', '--whitespace=nowarn'], { env, input: patch.diff }),
    );
    return checkout.git.line(['commit-tree', tree, '-p', parent], { input: patch.message });
  }, base);
}

function unbundle({ git }: Checkout, file: string): string {
  const tips = new Set(git.line(['bundle', 'unbundle', file]).match(/^[0-9a-f]{40}/gm));
  const [tip] = tips;
  if (!tip || tips.size > 1) throw new Refusal(`The bundle must hold one branch, and it holds ${tips.size}.`);
  return tip;
}

function patchesIn({ git, scratch }: Checkout, mailbox: Buffer, message: string): { message: string; diff: Buffer }[] {
  if (mailbox.toString('latin1', 0, 5) !== 'From ') return [{ message, diff: mailbox }];
  const [mails, body, diff] = [join(scratch, 'mails'), join(scratch, 'body'), join(scratch, 'diff')];
  mkdirSync(mails);
  git.bytes(['mailsplit', '--keep-cr', `-o${mails}`], { input: mailbox });
  return readdirSync(mails)
    .sort()
    .map((name) => {
      const headers = git.line(['mailinfo', '-b', body, diff], { input: readFileSync(join(mails, name)) });
      const subject = /^Subject: (.*)/m.exec(headers)?.[1] ?? message;
      return { message: `${subject}\n\n${readFileSync(body, 'utf8')}`, diff: readFileSync(diff) };
    });
}
