import { joinWithOr } from '../../lib/util/text.js';
import type { Engine } from '../engines/engine.js';
import { ENGINES } from '../engines/index.js';
import { ANY_NAME, embeddedExpressions, pathsReadBy, secretsIn } from '../parse/expression-tree.js';
import type { JobPermissions } from '../parse/fields.js';
import { CI_SECRET } from './jobs/tokens.js';

function expressionsIn(value: unknown): string[] {
  if (typeof value === 'string') return embeddedExpressions(value);
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(expressionsIn) : [];
}

interface Choice {
  readonly names: readonly string[];
  readonly fallsBack: boolean;
}

/** An engine reads each of its secrets alone, and needs only one. If the lock lacks some, the author gave another key. */
function withEngineChoice(choice: Choice, read: ReadonlySet<string>): Choice {
  const [name = '', ...more] = choice.names;
  const keys = ENGINES.map((engine) => Object.values(engine.secrets({}))).filter((values) => values.length > 1);
  const names = keys.map(secretsIn).find((all) => all.includes(name));
  if (!names || more.length > 0) return choice;
  return names.every((one) => read.has(one)) ? { ...choice, names } : { ...choice, fallsBack: true };
}

/** The secrets that a lock reads, such as `A or B` for `secrets.A || secrets.B`. */
export function secretsNeeded(lock: unknown): string[] {
  const choices = expressionsIn(lock).flatMap((source) => {
    const paths = pathsReadBy(source).map(([context, name = ANY_NAME]) => ({ context, name: name.toUpperCase() }));
    const secrets = paths.filter(
      ({ context, name }) => context === 'secrets' && ![ANY_NAME, 'GITHUB_TOKEN'].includes(name),
    );
    const fallsBack = paths.some(({ context, name }) =>
      context === 'github' ? name === 'TOKEN' : name === 'GITHUB_TOKEN',
    );
    const names = [...new Set(secrets.map(({ name }) => name))];
    return names.length > 0 ? [{ names, fallsBack: fallsBack || names.includes(CI_SECRET) }] : [];
  });
  // The list of values to redact names each secret again, alone.
  const inChoice = new Set(choices.flatMap(({ names, fallsBack }) => (names.length > 1 || fallsBack ? names : [])));
  const shown = choices.filter(
    ({ names, fallsBack }) => names.length > 1 || fallsBack || !inChoice.has(names[0] ?? ''),
  );
  const read = new Set(choices.flatMap(({ names }) => names));
  const lines = shown
    .map((choice) => withEngineChoice(choice, read))
    .map(({ names, fallsBack }) => `${joinWithOr(names)}${fallsBack ? ' (optional)' : ''}`);
  return [...new Set(lines)];
}

/** The secrets with which an engine can sign in. Any one is enough. There are none where it uses the job's token. */
export function engineSecrets(engine: Engine, permissions: JobPermissions): string[] {
  const paths = expressionsIn(engine.secrets(permissions)).flatMap((source) => pathsReadBy(source));
  return paths.flatMap(([context, name]) => (context === 'secrets' && name ? name.toUpperCase() : []));
}
