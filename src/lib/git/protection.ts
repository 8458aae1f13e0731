import { foldPath } from './paths.js';

/** Files that decide what gets installed, who reviews, or what an agent is told. */
const PROTECTED_NAMES = new Set(
  `package.json package-lock.json npm-shrinkwrap.json yarn.lock pnpm-lock.yaml bun.lock bun.lockb bunfig.toml
  deno.json deno.jsonc deno.lock go.mod go.sum Gemfile Gemfile.lock mix.exs mix.lock stack.yaml stack.yaml.lock
  requirements.txt Pipfile Pipfile.lock pyproject.toml setup.py setup.cfg uv.lock
  pom.xml build.gradle build.gradle.kts settings.gradle settings.gradle.kts gradle.properties
  global.json NuGet.Config Directory.Packages.props
  CODEOWNERS README.md DESIGN.md CONTRIBUTING.md CHANGELOG.md SECURITY.md CODE_OF_CONDUCT.md
  AGENTS.md CLAUDE.md GEMINI.md`
    .toLowerCase()
    .split(/\s+/),
);

/** `exempt` holds file names, and paths of files or folders. */
export function isProtected(path: string, exempt: readonly string[], isLink: boolean): boolean {
  const name = path.slice(path.lastIndexOf('/') + 1);
  if (exempt.some((entry) => entry === name || `${path}/`.startsWith(entry.replace(/\/?$/, '/')))) return false;
  const parts = foldPath(path).split(/[/\\]/);
  // A symlink named `.claude` acts as a folder of that name.
  const inDotFolder = path.startsWith('.') && (parts.length > 1 || isLink);
  return inDotFolder || PROTECTED_NAMES.has(parts.at(-1)?.replace(/[. ]+$/, '') ?? '');
}
