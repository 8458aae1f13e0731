import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild';
import { lazyPackages } from './bundling/lazy-packages.js';
import { fasterLoading } from './bundling/patches.js';
import { keepTogether } from './bundling/shared-chunk.js';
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

const SRC = join(ROOT, 'src');
const RECORDING_COMMANDS = 'entry/commands/recording-commands.ts';
/** What nearly every command and action loads. */
const COMMON = [
  'policy/load.ts',
  'lib/sanitize/closing-phrase.ts',
  'lib/recording/open.ts',
  'lib/run-context/workspace.ts',
];

async function bundle({ plugins = [], ...options }: BuildOptions): Promise<Metafile> {
  const { metafile } = await build({
    ...options,
    absWorkingDir: ROOT,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    alias: {
      // Its build for Node.js is CommonJS, which is larger and slower to load.
      yaml: './node_modules/yaml/browser/index.js',
      // proper-lockfile only makes, checks and removes a folder, for which graceful-fs adds nothing but loading time.
      'graceful-fs': 'node:fs',
    },
    plugins: [...plugins, precompiledValidators, withoutUnusedPackages, lazyPackages, fasterLoading],
    minify: true,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
    // Packages in CommonJS call `require` for Node's own modules.
    banner: {
      js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
    },
  });
  return metafile;
}

/** The two programs that cli.js chooses between. They are built apart from it, so that it loads no file before them. */
const programsApart: Plugin = {
  name: 'programs-apart',
  setup({ onResolve }) {
    onResolve({ filter: /\/recording-commands\.js$/ }, () => ({ path: './recording/index.js', external: true }));
    onResolve({ filter: /\/all-commands\.js$/ }, () => ({ path: './chunks/all-commands.js', external: true }));
  },
};

/**
 * Bundles each file in src/entry into `outdir`. Shared code stands once, in chunks that load only when needed. Only
 * `serve`, `emit` and `ingest` have their own copy, so that they start from few files, with no code for other commands.
 */
export async function bundleInto(outdir: string): Promise<Pick<Metafile, 'outputs'>> {
  const entries = readdirSync(join(SRC, 'entry')).filter((file) => file.endsWith('.ts') && file !== 'cli.ts');
  const bundles = await Promise.all([
    bundle({ entryPoints: ['src/entry/cli.ts'], outdir, plugins: [programsApart] }),
    bundle({
      entryPoints: [
        ...entries.map((file) => ({ in: `src/entry/${file}`, out: basename(file, '.ts') })),
        { in: 'src/entry/commands/all-commands.ts', out: 'chunks/all-commands' },
      ],
      outdir,
      chunkNames: 'chunks/[name]-[hash]',
      plugins: [keepTogether(SRC, COMMON)],
    }),
    bundle({
      entryPoints: { index: `src/${RECORDING_COMMANDS}` },
      outdir: join(outdir, 'recording'),
      plugins: [keepTogether(SRC, [RECORDING_COMMANDS])],
    }),
  ]);
  writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }\n');
  for (const name of VENDOR_FILES) cpSync(join(ROOT, VENDOR, name), join(outdir, 'vendor', name));
  return { outputs: Object.assign({}, ...bundles.map(({ outputs }) => outputs)) };
}
