/** Expressions that read gh-aw's jobs `detection` and `safe_outputs`, whose work several jobs share here. */

import type { JsonObject } from '../../../lib/util/json.js';
import { ALL_WRITES } from '../../parse/job-graph.js';
import { EXPRESSION } from '../../parse/syntax.js';
import { succeeded } from './build.js';
import { SCREENING } from './screening.js';

/** The jobs of this lock that stand for gh-aw's two. */
export interface Counterparts {
  /** `detection`, `screening`, both in that order, or neither. */
  readonly scans: readonly string[];
  /** The outputs of each write job. */
  readonly writes: Readonly<Record<string, readonly string[]>>;
  /** What must hold before anything is written. */
  readonly conditions: readonly string[];
}

/** A string literal, which stays as it is, or a read of one of the two jobs. */
const READ = /'[^']*'|(?<![\w.-])(needs|jobs)\.(detection|safe_outputs)\.(?:result|outputs\.([\w-]+))(?![\w-])/g;

function anyEnded(jobs: readonly string[], result: string): string {
  return jobs.map((job) => `needs.${job}.result == '${result}'`).join(' || ');
}

function readOfDetection(output: string | undefined, { scans }: Counterparts): string | undefined {
  if (scans.length === 0) return undefined;
  if (output === undefined) return `needs.${scans[0]}.result`;
  if (output !== 'detection_success' && output !== 'success') return undefined;
  const passed = scans.map((job) => (job === SCREENING ? `needs.${job}.outputs.passed == 'true'` : succeeded(job)));
  return `(${passed.join(' && ')} && 'true' || 'false')`;
}

function readOfWrites(output: string | undefined, { writes, conditions }: Counterparts): string | undefined {
  const jobs = Object.keys(writes).filter((job) => output === undefined || writes[job]?.includes(output));
  if (jobs.length === 0) return undefined;
  if (output !== undefined) return `(${jobs.map((job) => `needs.${job}.outputs.${output}`).join(' || ')})`;
  const ends = ['failure', 'cancelled', 'success'].map((result) => `(${anyEnded(jobs, result)}) && '${result}'`);
  // gh-aw's job succeeds when it has nothing to write, and ours are skipped then.
  const idle = [...new Set([succeeded('agent'), ...conditions])].join(' && ');
  return `(${ends.join(' || ')} || ${idle} && 'success' || 'skipped')`;
}

/** Replaces those reads anywhere in a value. One that has no counterpart is left for `checkJobsRead` to report. */
export function withCounterparts<T extends JsonObject>(value: T, counterparts: Counterparts): T {
  const inSource = (source: string): string =>
    source.replace(READ, (match, context?: string, job?: string, output?: string) => {
      if (!context) return match;
      const read = (job === ALL_WRITES ? readOfWrites : readOfDetection)(output, counterparts);
      return read?.replaceAll('needs.', `${context}.`) ?? match;
    });
  const visit = (part: unknown, key?: string): unknown => {
    if (typeof part === 'string')
      return key === 'if' && !part.includes('${{') ? inSource(part) : part.replace(EXPRESSION, inSource);
    if (Array.isArray(part)) return part.map((entry) => visit(entry));
    if (typeof part !== 'object' || part === null) return part;
    return Object.fromEntries(Object.entries(part).map(([name, entry]) => [name, visit(entry, name)]));
  };
  return visit(value) as T;
}
