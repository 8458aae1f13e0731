import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Plugin } from 'esbuild';

const DYNAMIC_IMPORT = /\bimport\('(\.[^']+)\.js'\)/g;
const STATIC_IMPORT = /^(?:import|export) (?!type )(?:[^;']* from )?'(\.[^']+)\.js';/gm;

function importsOf(file: string, pattern: RegExp): string[] {
  return [...readFileSync(file, 'utf8').matchAll(pattern)].map(([, path]) => join(dirname(file), `${path}.ts`));
}

/**
 * Keeps some modules and all that they import in few chunks, as Node.js spends up to a millisecond on each file.
 *
 * esbuild makes a chunk for each set of entry points that share some code, and counts every target of `import()` as an
 * entry point. It has no option to merge chunks, so each such target is made to import all of them.
 */
export function keepTogether(src: string, modules: readonly string[]): Plugin {
  const sources = readdirSync(src, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  const targets = new Set(sources.flatMap((name) => importsOf(join(src, name), DYNAMIC_IMPORT)));
  // Inside those modules, the added import would be a cycle, which changes the order in which the files run.
  const inside = new Set(modules.map((module) => join(src, module)));
  for (const file of inside) {
    targets.delete(file);
    for (const imported of importsOf(file, STATIC_IMPORT)) inside.add(imported);
  }
  const statements = modules.map((module) => `\nimport ${JSON.stringify(join(src, module))};`).join('');
  return {
    name: 'keep-together',
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, ({ path }) =>
        targets.has(path) ? { contents: readFileSync(path, 'utf8') + statements, loader: 'ts' } : null,
      ),
  };
}
