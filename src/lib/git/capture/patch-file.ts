import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Refusal } from '../../util/errors.js';
import { quoted } from '../paths.js';
import { type Checkout, hasCommit } from './checkout.js';
import { readCommit } from './history.js';
import { writeEditedTree } from './trees.js';

/** The file in which gh-aw records a code change: a mailbox of patches, or a bundle. */
export interface PatchFile {
  readonly file: string;
  /** The commit that the patches were made on. */
  readonly baseCommit?: string;
}

interface Patch {
  readonly message: string;
  readonly diff: Buffer;
}

/**
 * Imports the commits into the scratch directory, and returns the last one. Patches that do not name their base commit
 * are applied to the first of `likelyBases` that they apply to cleanly.
 */
export function importPatchFile(
  checkout: Checkout,
  { file, baseCommit }: PatchFile,
  likelyBases: readonly string[],
  message: string,
): string {
  if (file.endsWith('.bundle')) return unbundle(checkout, file);
  if (baseCommit !== undefined && !hasCommit(checkout, baseCommit)) {
    throw new Refusal('The checkout lacks the base_commit that the patch was made on. Use fetch-depth: 0.');
  }
  const mailbox = readFileSync(file);
  const patches = splitMailbox(checkout, mailbox, message);
  // If the patches were made in this checkout, the base is the parent of their first commit.
  const first = /^From (\w{40}) /.exec(mailbox.toString('latin1', 0, 50))?.[1] ?? '';
  const knownBase = baseCommit ?? (hasCommit(checkout, first) ? readCommit(checkout, first).parents[0] : undefined);
  let cause: string | undefined;
  for (const base of new Set(knownBase ? [knownBase] : likelyBases)) {
    try {
      return patches.reduce((parent, patch) => commitPatch(checkout, parent, patch), base);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      cause ??= `${base}. Run ingest in a checkout of the commit that it was made on. ${error.message}`;
    }
  }
  throw new Refusal(`${quoted(basename(file))} does not apply to ${cause}`);
}

function commitPatch(checkout: Checkout, parent: string, { message, diff }: Patch): string {
  const tree = writeEditedTree(checkout, parent, (env) =>
    checkout.git.bytes(['apply', '--cached', '--allow-empty', '--whitespace=nowarn'], { env, input: diff }),
  );
  return checkout.git.line(['commit-tree', tree, '-p', parent], { input: message });
}

function unbundle(checkout: Checkout, file: string): string {
  const bundle = readFileSync(file);
  const needed = bundle.toString('latin1', 0, bundle.indexOf('\n\n')).match(/(?<=^-)[0-9a-f]{40}/gm) ?? [];
  const missing = needed.find((id) => !hasCommit(checkout, id));
  if (missing) {
    throw new Refusal(
      `The checkout lacks ${missing}, which the bundle builds on. Fetch its branch, with fetch-depth: 0.`,
    );
  }
  const tips = new Set(checkout.git.line(['bundle', 'unbundle', file]).match(/^[0-9a-f]{40}/gm));
  const [tip] = tips;
  if (!tip || tips.size > 1) throw new Refusal(`The bundle must hold one branch, and it holds ${tips.size}.`);
  return tip;
}

function splitMailbox({ git, scratch }: Checkout, mailbox: Buffer, message: string): Patch[] {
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
