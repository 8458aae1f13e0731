import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { decodeText } from '../../lib/util/decode.js';
import { UsageError } from '../../lib/util/errors.js';
import { parseRepo, type Repo } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';

/** A run as the user gave it. A bare id has neither a server nor a repository. */
export interface RunReference {
  readonly id: string;
  readonly attempt?: number;
  readonly repo?: Repo;
  /** The origin of its URL. */
  readonly server?: string;
}

const ID = /^[1-9]\d{0,18}$/;
const RUN_PATH =
  /^\/([^/]+\/[^/]+)\/actions\/runs\/([1-9]\d{0,18})(?:\/attempts\/([1-9]\d{0,3}))?(?:\/(?!attempts\b).*)?$/;
const WITHOUT_SCHEME = /^[\w-]+(\.[\w-]+)+(:\d+)?\/[^/]+\/[^/]+\/actions\/runs\//;

/** Whether an argument is a run's id or URL, and not a file or a workflow. */
export function looksLikeRun(arg: string): boolean {
  return /^(\d+$|https?:\/\/)/i.test(arg) || WITHOUT_SCHEME.test(arg);
}

function parseRunReference(arg: string): RunReference {
  if (ID.test(arg)) return { id: arg };
  const address = WITHOUT_SCHEME.test(arg) ? `https://${arg}` : arg;
  const url = looksLikeRun(address) && URL.canParse(address) ? new URL(address) : undefined;
  const [, name = '', id, attempt] = RUN_PATH.exec(url?.pathname ?? '') ?? [];
  const repo = parseRepo(name);
  if (url && repo && id) return { id, repo, server: url.origin, attempt: attempt ? Number(attempt) : undefined };
  throw new UsageError(
    `${quote(arg)} is not a run. Give its id, or a URL like https://github.com/OWNER/NAME/actions/runs/123.`,
  );
}

/** The runs in the arguments or, with `--stdin`, one a line of the input, where blank and `#` lines are skipped. */
export async function readRunReferences(args: readonly string[], input?: Readable): Promise<RunReference[]> {
  if (!input) return args.map(parseRunReference);
  if (args.length > 0) throw new UsageError('--stdin takes the place of the arguments. Leave out one or the other.');
  return decodeText(await buffer(input))
    .text.split(/[\r\n]/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map(parseRunReference);
}
