import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { formatNumber } from '../../src/lib/util/text.js';
import { ROOT } from '../build.js';

/** The actions that may be given a token that writes. */
const ACTIONS = ['apply', 'activate', 'report', 'unlock', 'expire'];

/** A table of the source folders that those actions load, with their sizes. */
export async function auditSizes(): Promise<string> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ACTIONS.map((name) => `src/entry/${name}.ts`),
    outdir: 'unused',
    write: false,
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    metafile: true,
  });
  const counted = new Set<string>();
  const folders = new Map<string, { lines: number; actions: Set<string> }>();
  for (const [output, { inputs }] of Object.entries(metafile.outputs)) {
    for (const file of Object.keys(inputs).filter((path) => path.endsWith('.ts'))) {
      const name = /^src\/((?:lib|pipeline|operations|workflows)\/[^/]+|[^/]+)/.exec(file)?.[1] ?? file;
      const folder = folders.get(name) ?? { lines: 0, actions: new Set<string>() };
      folders.set(name, folder);
      folder.actions.add(/(\w+)\.js$/.exec(output)?.[1] ?? '');
      if (counted.has(file)) continue;
      counted.add(file);
      folder.lines += readFileSync(join(ROOT, file), 'utf8').split('\n').length - 1;
    }
  }
  const rounded = (lines: number): string => formatNumber(Math.max(1, Math.round(lines / 100)) * 100);
  const rows = [...folders]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, { lines, actions }]) => {
      const loadedBy = actions.size === ACTIONS.length ? 'all' : ACTIONS.filter((one) => actions.has(one)).join(', ');
      return `| \`${name}\` | ${rounded(lines)} | ${loadedBy} |`;
    });
  const total = [...folders.values()].reduce((sum, { lines }) => sum + lines, 0);
  return ['| Folder | Lines | Loaded by |', '|---|--:|---|', ...rows, `| Total | ${rounded(total)} | |`].join('\n');
}
