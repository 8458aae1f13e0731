import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Scalar } from 'yaml';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { findRepositoryRoot } from '../../policy/markdown/document.js';
import { located, normalizeYaml, parseSource, type Source } from '../../policy/source.js';
import { type Jobs, mapStrings } from '../parse/syntax.js';
import { GITHUB_IMAGE, PINS, type Pin } from '../pins.js';

/** Where a repository lists its own pins, in gh-aw's format. */
const ACTIONS_LOCK = join('.github', 'aw', 'actions-lock.json');
const USES = /^([\w.-]+\/[^@\s]+)@(\S+)$/;

/** What a repository pins itself. */
export interface RepositoryPins {
  readonly actions: readonly Pin[];
  readonly githubImage: string;
}

function refuse(source: Source, path: readonly string[], message: string): UsageError {
  return new UsageError(located(source.file, source.locate(path), message));
}

function readEntries(source: Source): Pin[] {
  const entries = isObject(source.value) ? (source.value.entries ?? {}) : undefined;
  if (!isObject(entries)) throw refuse(source, ['entries'], 'It must be a map whose "entries" are a map too.');
  return Object.entries(entries).map(([key, entry]) => {
    const [, action, version] = USES.exec(key) ?? [];
    const sha = dig(entry, 'sha');
    if (action && version && typeof sha === 'string' && /^[0-9a-f]{40}$/i.test(sha)) return { action, version, sha };
    const form = '"OWNER/REPO@VERSION": {"sha": "the 40 characters of a commit"}';
    throw refuse(source, ['entries', key], `The entry ${quote(key)} must have the form ${form}.`);
  });
}

function readGithubImage(source: Source): string {
  const [tagged = ''] = GITHUB_IMAGE.split('@');
  const digest = dig(source.value, 'containers', tagged, 'digest');
  if (digest === undefined) return GITHUB_IMAGE;
  if (typeof digest === 'string' && /^sha256:[0-9a-f]{64}$/.test(digest)) return `${tagged}@${digest}`;
  throw refuse(source, ['containers', tagged, 'digest'], 'A digest is "sha256:" and 64 hexadecimal digits.');
}

/** The pins of the repository that holds this file. */
export function readRepositoryPins(file: string): RepositoryPins {
  const path = relative('.', join(findRepositoryRoot(file), ACTIONS_LOCK));
  if (!existsSync(path)) return { actions: [], githubImage: GITHUB_IMAGE };
  const source = parseSource(normalizeYaml(readTextFile(path, 'list of pins')), path);
  return { actions: readEntries(source), githubImage: readGithubImage(source) };
}

/** The pin of exactly this version, or else of the newest release that it stands for, as `v7` does for `v7.0.1`. */
function findPin(pins: readonly Pin[], action: string, ref: string): Pin | undefined {
  // An action in a folder, such as actions/cache/save, has the commits of its repository.
  const own = pins.filter((pin) => `${action}/`.toLowerCase().startsWith(`${pin.action}/`.toLowerCase()));
  const releases = own
    .filter(({ version }) => version.startsWith(`${ref}.`))
    .sort((a, b) => b.version.localeCompare(a.version, 'en', { numeric: true }));
  return own.find(({ version }) => version === ref) ?? releases[0];
}

export function pinOf(uses: string, repository: RepositoryPins): Pin | undefined {
  const [, action = '', ref = ''] = USES.exec(uses) ?? [];
  const pin = findPin(repository.actions, action, ref) ?? findPin(PINS, action, ref);
  return pin && { ...pin, action };
}

function pinned(part: JsonObject, repository: RepositoryPins): JsonObject {
  const pin = pinOf(String(part.uses), repository);
  if (!pin) return part;
  const uses = new Scalar(`${pin.action}@${pin.sha}`);
  uses.comment = ` ${pin.version}`;
  return { ...part, uses };
}

/** The jobs, ready for `toYaml`, with each known `uses` as a commit and its version as a comment. */
export function pinActions(jobs: Jobs, repository: RepositoryPins): Jobs {
  const withImage = mapStrings(jobs, (text) => text.replaceAll(GITHUB_IMAGE, repository.githubImage));
  const entries = Object.entries(withImage).map(([name, job]) => {
    const steps = Array.isArray(job.steps) ? job.steps.map((step) => pinned(step, repository)) : undefined;
    return [name, { ...pinned(job, repository), steps }];
  });
  return Object.fromEntries(entries);
}
