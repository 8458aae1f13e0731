import { splitList } from '../../lib/util/names.js';
import { toCron } from './schedule.js';

const eventOf = (subject: string): string => subject.replace(/^issue$/, 'issues').replace('-', '_');

/** gh-aw's phrases for an event, such as `on: push to main`, with what each stands for. */
const PHRASES: readonly [RegExp, (first: string, second: string) => object][] = [
  [/^(\/\S+)$/, (command) => ({ command })],
  [/^label-command (.+)$/, (name) => ({ label_command: name })],
  [/^manual$/, () => ({ workflow_dispatch: null })],
  [/^push to (\S+)$/, (branch) => ({ push: { branches: [branch] } })],
  [/^push tags (\S+)$/, (tag) => ({ push: { tags: [tag] } })],
  [
    /^(issue|pull[_-]request|discussion) labeled (.+)$/,
    (subject, names) => ({ [eventOf(subject)]: { types: ['labeled'], names: splitList(names.replaceAll(' ', ',')) } }),
  ],
  [/^pull_request affecting (\S+)$/, (path) => ({ pull_request: { paths: [path] } })],
  [/^comment created$/, () => ({ issue_comment: { types: ['created'] } })],
  [
    /^(issue|pull_request|discussion|release) (?!merged)(\w+)$/,
    (subject, type) => ({ [eventOf(subject)]: { types: [type] } }),
  ],
  [/^workflow completed (.+)$/, (name) => ({ workflow_run: { workflows: [name], types: ['completed'] } })],
];

/** `on` as a map, where it was written as a list of events, a schedule or a phrase. */
export function longForm(on: unknown): unknown {
  if (Array.isArray(on)) return Object.fromEntries(on.map((event) => [event, null]));
  if (typeof on !== 'string') return on;
  for (const [phrase, expand] of PHRASES) {
    const [found, first = '', second = ''] = phrase.exec(on.trim()) ?? [];
    if (found) return expand(first, second);
  }
  return toCron(on, '') ? { schedule: on } : { [on]: null };
}
