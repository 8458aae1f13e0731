/** Stand-ins for GitHub's own actions, as far as a lock relies on them. */
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { FakeGitHub } from './fake-github/index.js';
import { scratch } from './scratch.js';

type Env = Record<string, string>;

export interface CacheEntry {
  key: string;
  path: string;
  folder: string;
}

/** What the jobs of one run share. */
export interface Shared {
  fake: FakeGitHub;
  /** The folder of each artifact, by its name. */
  artifacts: Map<string, string>;
  /** The repository's cache, oldest first. */
  caches: CacheEntry[];
}

export interface StandInResult {
  outputs?: Env;
  /** Saves a cache. The runner calls it when the job has succeeded, and may write the cache. */
  save?: () => void;
}

type StandIn = (inputs: Env, env: Env, shared: Shared) => StandInResult | undefined;

/** The id of each upload, by its folder. A new upload under an old name has a new id. */
const artifactIds = new Map<string, string>();

function copyOf(path: string): string {
  const folder = scratch();
  cpSync(path, folder, { recursive: true });
  return folder;
}

const checkout: StandIn = (inputs, env, { fake }) => {
  const cwd = join(env.GITHUB_WORKSPACE, inputs.path ?? '');
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  const git = (...args: string[]) => execFileSync('git', args, { cwd, stdio: 'pipe' });
  const repository = inputs.repository || env.GITHUB_REPOSITORY;
  const ref = inputs.ref || (repository === env.GITHUB_REPOSITORY ? env.GITHUB_REF : 'main');
  const wanted = ref.startsWith('refs/') ? ref : `refs/heads/${ref}`;
  const branch = /^refs\/heads\/(.+)/.exec(wanted)?.[1];
  const depth = Number(inputs['fetch-depth'] || 1);
  git('init');
  git('remote', 'add', 'origin', `file://${fake.repo(repository).gitDir}`);
  if (depth === 0) git('fetch', 'origin');
  if (inputs['sparse-checkout']) git('sparse-checkout', 'set', '--cone', ...inputs['sparse-checkout'].split('\n'));
  const refspec = `+${wanted}:refs/remotes/${branch ? `origin/${branch}` : wanted.slice(5)}`;
  git('fetch', ...(depth ? [`--depth=${depth}`] : []), 'origin', refspec);
  git('checkout', ...(branch ? ['-B', branch] : ['--detach']), 'FETCH_HEAD');
  return undefined;
};

const upload: StandIn = ({ name, path, overwrite }, _env, { artifacts }) => {
  if (artifacts.has(name) && overwrite !== 'true') throw new Error(`The run already has an artifact ${name}`);
  const [folder, id] = [copyOf(path), String(9000 + artifactIds.size)];
  artifacts.set(name, folder);
  artifactIds.set(folder, id);
  return { outputs: { 'artifact-id': id } };
};

const download: StandIn = ({ name, 'artifact-ids': id, path }, env, { artifacts }) => {
  if (name && id) throw new Error('The inputs name and artifact-ids cannot be used together');
  const folder = id ? [...artifacts.values()].find((one) => artifactIds.get(one) === id) : artifacts.get(name);
  if (!folder) throw new Error(`There is no artifact ${id ?? name}`);
  cpSync(folder, resolve(env.GITHUB_WORKSPACE, path), { recursive: true });
  return undefined;
};

const restore: StandIn = ({ key, path, 'restore-keys': prefixes = '' }, env, { caches }) => {
  const [found] = [key, ...prefixes.split('\n').filter(Boolean)].flatMap(
    (prefix) => caches.findLast((entry) => entry.path === path && entry.key.startsWith(prefix)) ?? [],
  );
  if (found) cpSync(found.folder, resolve(env.GITHUB_WORKSPACE, path), { recursive: true });
  return undefined;
};

const cache: StandIn = (inputs, env, shared) => {
  restore(inputs, env, shared);
  const { key, path } = inputs;
  const folder = resolve(env.GITHUB_WORKSPACE, path);
  const isNew = () => !shared.caches.some((entry) => entry.key === key && entry.path === path);
  return { save: () => existsSync(folder) && isNew() && shared.caches.push({ key, path, folder: copyOf(folder) }) };
};

const appToken: StandIn = (inputs, _env, { fake }) => {
  if (!inputs['client-id'] || !inputs['private-key']) throw new Error('The app has no client id or no key');
  const scopes = Object.entries(inputs).filter(([name]) => name.startsWith('permission-'));
  const permissions = Object.fromEntries(scopes.map(([name, level]) => [name.slice('permission-'.length), level]));
  return { outputs: { token: fake.token({ permissions, login: `${inputs['client-id']}[bot]` }) } };
};

const STAND_INS: Record<string, StandIn> = {
  'actions/checkout': checkout,
  'actions/upload-artifact': upload,
  'actions/download-artifact': download,
  'actions/cache': cache,
  'actions/cache/restore': restore,
  'actions/create-github-app-token': appToken,
};

export function standInFor(uses: string): StandIn {
  const [name] = uses.split('@');
  // An action that installs a language does nothing here. A test finds its inputs under `seen`.
  const standIn = STAND_INS[name] ?? (/\/setup-\w+$/.test(name) ? () => undefined : undefined);
  if (!standIn) throw new Error(`The runner has no stand-in for ${uses}`);
  return standIn;
}
