import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Metafile } from 'esbuild';
import { withoutUnusedPackages } from './bundling/unused-packages.js';
import { precompiledValidators } from './bundling/validators.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The sandbox library's files that are not JavaScript. Without `apply-seccomp`, it would leave Unix sockets open. */
const VENDOR = 'node_modules/@anthropic-ai/sandbox-runtime/vendor';
const VENDOR_FILES = [
  'seccomp/x64/apply-seccomp',
  'seccomp/arm64/apply-seccomp',
  'java-proxy-agent/srt-proxy-agent.jar',
];

/** Bundles each file in src/entry into `outdir`. Shared code stands once, in chunks that load only when needed. */
export async function bundleInto(outdir: string): Promise<Metafile> {
  const entries = readdirSync(join(ROOT, 'src/entry')).filter((file) => file.endsWith('.ts'));
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: entries.map((file) => `src/entry/${file}`),
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    // Its build for Node.js is CommonJS, which is larger and slower to load.
    alias: { yaml: './node_modules/yaml/browser/index.js' },
    plugins: [precompiledValidators, withoutUnusedPackages],
    minify: true,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
    // Packages in CommonJS call `require` for Node's own modules.
    banner: {
      js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
    },
  });
  writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }\n');
  for (const name of VENDOR_FILES) cpSync(join(ROOT, VENDOR, name), join(outdir, 'vendor', name));
  return metafile;
}
