/** Rebuilds dist/: the bundles, the library's type declarations, and the licences of the bundled packages. */
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Metafile } from 'esbuild';
import { bundleInto, ROOT } from './build.js';

const DIST = join(ROOT, 'dist');

function licences({ outputs }: Pick<Metafile, 'outputs'>): string {
  const bundled = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(bundled.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));
    const file = readdirSync(join(ROOT, folder))
      .sort()
      .find((one) => /^licen[cs]e/i.test(one));
    const text = file ? readFileSync(join(ROOT, folder, file), 'utf8') : 'The package ships no licence text.';
    return `${name} ${version} (${license})\n\n${text.replace(/\r/g, '').trim()}\n`;
  });
  return [...new Set(notices)].sort().join(`\n${'-'.repeat(80)}\n\n`);
}

/** Keeps only the declarations that the library's index reaches. */
function declareTypes(): void {
  const types = join(DIST, 'types');
  const flags = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--outDir', types];
  execFileSync('npx', ['tsc', ...flags], { cwd: ROOT, stdio: 'inherit' });
  const reached = new Set([join(types, 'entry/index.d.ts')]);
  for (const file of reached) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from |import\()['"]([^'"]+)['"]/g)) {
      if (!path?.startsWith('.')) throw new Error(`${file} needs the types of ${path}, which users do not have.`);
      reached.add(join(dirname(file), path.replace(/\.js$/, '.d.ts')));
    }
  }
  const kept = [...reached];
  for (const path of readdirSync(types, { recursive: true, encoding: 'utf8' }).map((name) => join(types, name))) {
    if (!kept.some((file) => file === path || file.startsWith(`${path}/`)))
      rmSync(path, { recursive: true, force: true });
  }
}

rmSync(DIST, { recursive: true, force: true });
writeFileSync(join(DIST, 'licenses.txt'), licences(await bundleInto(DIST)));
chmodSync(join(DIST, 'cli.js'), 0o755);
declareTypes();
