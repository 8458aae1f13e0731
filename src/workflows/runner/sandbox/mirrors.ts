import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../../../lib/run-context/environment.js';
import { isObject, parseJson } from '../../../lib/util/json.js';
import { entriesOf } from './paths.js';

/** It runs in the root folder, because a checkout's own settings must not widen what is allowed. */
function ask(program: string, args: readonly string[], env: Environment): string {
  const { status, stdout } = spawnSync(program, args, { cwd: '/', env, encoding: 'utf8', timeout: 60_000 });
  return status === 0 ? stdout : '';
}

function webAddress(text: unknown): URL[] {
  const url = typeof text === 'string' && URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return [];
  url.username = url.password = '';
  return [url];
}

/** npm takes longer to start than the sandbox does, so it is asked once. */
const npmAnswers = new WeakMap<Environment, string>();

/** npm's registries without their credentials, by the name of the setting: `registry` or `@scope:registry`. */
export function npmRegistries(env: Environment): [string, URL][] {
  const answer = npmAnswers.get(env) ?? ask('npm', ['config', 'list', '--json', '--no-update-notifier'], env);
  npmAnswers.set(env, answer);
  const settings = parseJson(answer);
  return Object.entries(isObject(settings) ? settings : {})
    .filter(([name]) => /^(@[^:]+:)?registry$/.test(name))
    .flatMap(([name, value]) => webAddress(value).map((url): [string, URL] => [name, url]));
}

function addressesIn(file: string): URL[] {
  let text: string;
  try {
    text = readFileSync(file, 'utf8').replace(/#.*/g, '');
  } catch {
    return [];
  }
  const enabled = text.split(/\n\s*\n/).filter((entry) => !/^Enabled:\s*no/im.test(entry));
  return enabled
    .join('\n')
    .split(/\s+/)
    .flatMap((word) => {
      // GitHub's runners name a file that lists the mirrors.
      const list = /^mirror\+file:(?:\/\/)?(\/.+)/.exec(word)?.[1];
      return list && list !== file ? addressesIn(list) : webAddress(word.replace(/^mirror\+/, ''));
    });
}

export function aptSources(env: Environment): URL[] {
  const answer = ask(
    'apt-config',
    ['shell', 'LIST', 'Dir::Etc::sourcelist/f', 'PARTS', 'Dir::Etc::sourceparts/d'],
    env,
  );
  const [list, parts] = ['LIST', 'PARTS'].map((name) => new RegExp(`^${name}='(.*)'$`, 'm').exec(answer)?.[1]);
  const more = parts ? entriesOf(parts).map(({ name }) => join(parts, name)) : [];
  return [...(list ? [list] : []), ...more.filter((file) => /\.(list|sources)$/.test(file))].flatMap(addressesIn);
}
