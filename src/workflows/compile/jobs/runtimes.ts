import type { JsonObject } from '../../../lib/util/json.js';
import { didYouMean } from '../../../lib/util/text.js';
import type { Runtime } from '../../parse/agent-job.js';
import type { Step } from '../../parse/syntax.js';
import { pinOf } from '../pin-actions.js';
import type { Build } from './build.js';

interface Setup {
  readonly uses: string;
  /** The input that takes the version, if it is not `NAME-version`. */
  readonly input?: string;
  readonly version?: string;
  readonly with?: JsonObject;
}

/** Each action's own cache is off, because it would save what the agent left. */
const SETUPS: Readonly<Record<string, Setup>> = {
  bun: { uses: 'oven-sh/setup-bun@v2', with: { 'no-cache': true } },
  deno: { uses: 'denoland/setup-deno@v2', version: '2.x' },
  dotnet: { uses: 'actions/setup-dotnet@v6', version: '8.0' },
  elixir: { uses: 'erlef/setup-beam@v1', version: '1.17', with: { 'otp-version': '27' } },
  go: { uses: 'actions/setup-go@v7', version: 'stable', with: { cache: false } },
  haskell: { uses: 'haskell-actions/setup@v2', input: 'ghc-version' },
  java: { uses: 'actions/setup-java@v5', version: '21', with: { distribution: 'temurin' } },
  node: { uses: 'actions/setup-node@v7', version: '24', with: { 'package-manager-cache': false } },
  python: { uses: 'actions/setup-python@v7', version: '3.12' },
  ruby: { uses: 'ruby/setup-ruby@v1', version: '3.3' },
  uv: { uses: 'astral-sh/setup-uv@v8', input: 'version', with: { 'enable-cache': false } },
};

/** Rust has no official action, and GitHub's runners have rustup. */
function rustStep({ version = 'stable', if: condition }: Runtime): Step {
  return { name: 'Install Rust', if: condition, run: 'rustup default "$TOOLCHAIN"', env: { TOOLCHAIN: version } };
}

function setupStep(name: string, runtime: Runtime, { pins, problems }: Build): Step[] {
  const setup = Object.hasOwn(SETUPS, name) ? SETUPS[name] : undefined;
  const [knownRepo, knownRef] = setup?.uses.split('@') ?? [];
  const repo = runtime['action-repo'] ?? knownRepo;
  const isKnown = repo === knownRepo;
  const ref = runtime['action-version'] ?? (isKnown ? knownRef : undefined);
  if (!repo && !ref && name === 'rust') return [rustStep(runtime)];
  if (!repo || !ref) {
    const problem = repo
      ? `"action-repo" needs an "action-version".`
      : `There is no built-in action for "${name}". Give "action-repo" and "action-version".${didYouMean(name, [...Object.keys(SETUPS), 'rust'])}`;
    problems.error(['runtimes', name], problem);
    return [];
  }
  const uses = `${repo}@${ref}`;
  if (!runtime['action-version'] && !pinOf(uses, pins)) {
    problems.warn(['runtimes', name], `${uses} is named by tag. To pin it, give a commit as "action-version".`);
  }
  const inputs = {
    [setup?.input ?? `${name}-version`]: runtime.version ?? setup?.version,
    // Another action has other inputs.
    ...(isKnown && setup?.with),
  };
  return [{ if: runtime.if, uses, with: inputs }];
}

export function runtimeSteps(build: Build): Step[] {
  return Object.entries(build.frontmatter.runtimes ?? {}).flatMap(([name, runtime]) => setupStep(name, runtime, build));
}
