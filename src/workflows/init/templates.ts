/** The workflows that `init` starts from. Each file in `templates/` is valid as it stands, for Claude and our placeholder. */

import { join } from 'node:path';
import { readTextFile } from '../../lib/util/files.js';
import { engineSecrets } from '../compile/secrets-needed.js';
import type { Engine } from '../engines/engine.js';
import { VERSIONS } from '../engines/versions.js';

export interface Template {
  readonly name: string;
  readonly file: string;
  readonly summary: string;
  /** A file in `templates/events`, with which `run` can try it. */
  readonly event?: string;
  /** What a run that is started by hand asks for. */
  readonly input?: string;
  /** A setting of the repository that it needs once it is live. */
  readonly setting?: string;
}

const ISSUE = 'the number of an issue';

export const TEMPLATES: readonly Template[] = [
  {
    name: 'triage',
    file: 'triage.md',
    summary: 'labels each new issue, and answers it',
    event: 'issue.json',
    input: ISSUE,
  },
  {
    name: 'review',
    file: 'review.md',
    summary: 'reviews each new pull request',
    event: 'pull-request.json',
    input: 'the number of a pull request',
  },
  {
    name: 'fix',
    file: 'fix.md',
    summary: 'opens a pull request when you comment "/fix" on an issue',
    event: 'fix-comment.json',
    input: ISSUE,
    setting: 'Allow GitHub Actions to create and approve pull requests',
  },
  { name: 'report', file: 'report.md', summary: 'sums up each week in an issue' },
  {
    name: 'hand-written',
    file: 'hand-written.yml',
    summary: 'is like triage, in plain Actions YAML with no compile step',
    input: ISSUE,
  },
];

/** An engine that a workflow can install. */
export type PackagedEngine = Engine & Required<Pick<Engine, 'package'>>;

/** The template's text for this engine and this runtime. */
export function fillTemplate(dir: string, { file }: Template, engine: PackagedEngine, runtime: string): string {
  const [secret = ''] = engineSecrets(engine, {});
  const [repo, ref] = runtime.split('@');
  return readTextFile(join(dir, file), 'template')
    .replaceAll('\r\n', '\n')
    .replace('engine: claude', `engine: ${engine.id}`)
    .replace(/@anthropic-ai\/claude-code@\S+/, `${engine.package}@${VERSIONS[engine.package]}`)
    .replaceAll('ANTHROPIC_API_KEY', secret)
    .replace(/OWNER\/safe-outputs(\S*)@v1/g, `${repo}$1@${ref}`);
}
