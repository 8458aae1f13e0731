import { toTemporaryId } from '../../lib/fields/references.js';
import { toWholeNumber } from '../../lib/fields/scalars.js';
import { TARGET_KINDS, type TargetKind } from '../../lib/run-context/event.js';
import { UsageError } from '../../lib/util/errors.js';
import { asString, dig, isObject, parseJson } from '../../lib/util/json.js';
import { fullName, parseRepo, type Repo, sameRepo } from '../../lib/util/repo.js';
import { quote } from '../../lib/util/text.js';
import { hasLanded, type Receipt } from '../../outputs/receipt.js';

/** What a temporary id stands for. */
export interface CreatedRef {
  /** `owner/name`. */
  readonly repo: string;
  /** For a comment, the number of what it is on. */
  readonly number: number;
  readonly kind?: TargetKind | 'comment' | 'project';
  readonly url?: string;
  /** This run did not create it: the item became a comment on this issue, or repeats it. */
  readonly existing?: boolean;
}

export type TemporaryIds = Readonly<Record<string, CreatedRef>>;

export function createdRef(receipt: Receipt): CreatedRef | undefined {
  const { repo, kind = 'comment', url, existing } = receipt;
  const number = kind === 'project' ? toWholeNumber(receipt.id) : receipt.number;
  return (hasLanded(receipt) || existing) && repo && number
    ? { repo, number, kind, url, ...(existing && { existing }) }
    : undefined;
}

/** How a text in the repository `from` refers to something that was created. */
export function formatReference({ repo, number, kind, url }: CreatedRef, from: Repo): string {
  if ((kind === 'comment' || kind === 'project') && url) return url;
  return `${sameRepo(parseRepo(repo), from) ? '' : repo}#${number}`;
}

/** Parses the `temporary-ids` outputs of earlier jobs: one JSON object, or several with one on each line. */
export function parseTemporaryIds(text: string, defaultRepo: Repo | undefined): TemporaryIds {
  const single = parseJson(text);
  const maps = single
    ? [single]
    : text
        .split('\n')
        .filter((line) => line.trim())
        .map(parseJson);
  const ids: Record<string, CreatedRef> = {};
  const invalid = (what: unknown): UsageError =>
    new UsageError(
      `The temporary ids must be JSON such as {"aw_bug1":{"repo":"acme/shop","number":12}}, not ${quote(what)}.`,
    );
  for (const map of maps) {
    if (!isObject(map)) throw invalid(text);
    for (const [name, value] of Object.entries(map)) {
      const id = toTemporaryId(name);
      const number = toWholeNumber(dig(value, 'number') ?? value);
      const repo = parseRepo(asString(dig(value, 'repo')) ?? '') ?? defaultRepo;
      if (!id || !number || !repo) throw invalid({ [name]: value });
      const kind = ([...TARGET_KINDS, 'comment', 'project'] as const).find((known) => known === dig(value, 'kind'));
      ids[id] = {
        repo: fullName(repo),
        number,
        kind,
        url: asString(dig(value, 'url')),
        ...(dig(value, 'existing') === true && { existing: true }),
      };
    }
  }
  return ids;
}
