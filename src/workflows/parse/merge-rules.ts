import type { Field } from '../../lib/fields/field.js';
import { isObject } from '../../lib/util/json.js';
import {
  concatenate,
  mergeByName,
  mergeDeep,
  mergeMaps,
  mergePolicies,
  type Parts,
  pickByName,
} from '../../policy/markdown/merge.js';
import type { Source } from '../../policy/source.js';

interface Rule {
  /** For the manual. */
  readonly words: string;
  /** Undefined leaves the key out. `workflow` is the workflow's own file. */
  readonly merge: (parts: Parts, workflow: string) => Source | undefined;
  /** The parts come in the order in which steps run, with the workflow's own first or last. */
  readonly own?: 'first' | 'last';
}

const ownPart: Rule['merge'] = (parts, workflow) => parts.find(({ file }) => file === workflow);

/** Additions to a built-in job, which have neither `steps` nor `uses`, add up. */
function mergeJobs(parts: Parts, workflow: string): Source {
  const isAddition = ({ value }: Source): boolean => isObject(value) && !value.steps && !value.uses;
  return mergeMaps(parts, (jobs, name) =>
    jobs.every(isAddition) ? mergeDeep(jobs) : pickByName(jobs, name, workflow),
  );
}

/** How a key of an imported file joins the workflow's own. */
const MERGE_RULES = {
  first: { words: 'First wins', merge: ([first]) => first },
  deep: { words: 'Merged', merge: (parts) => mergeDeep(parts) },
  'by-name': { words: 'By name', merge: mergeByName },
  jobs: { words: 'By name', merge: mergeJobs },
  policy: { words: 'By name', merge: mergePolicies },
  before: { words: 'Imports first', merge: concatenate, own: 'last' },
  after: { words: 'Imports last', merge: concatenate, own: 'first' },
  check: { words: 'Checked', merge: ownPart },
  own: { words: 'Not merged', merge: ownPart },
} satisfies Record<string, Rule>;

export interface Importable {
  readonly merge: Rule;
  /** Writes out a short form, so that it can be merged. It gets undefined if the workflow lacks the key. */
  readonly longForm?: (value: unknown) => unknown;
}

/** A row of the table of keys that an imported file may have too. */
export function importable<F extends Field>(
  rule: keyof typeof MERGE_RULES,
  field: F,
  longForm?: Importable['longForm'],
): F & Importable {
  return { ...field, merge: MERGE_RULES[rule], longForm };
}
