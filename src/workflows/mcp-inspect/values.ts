import { connectionFrom, type Environment, runFrom } from '../../lib/run-context/environment.js';
import { type Operand, orOperands } from '../parse/expression-tree.js';
import type { AnyServer } from '../parse/servers.js';
import { EXPRESSION, mapStrings } from '../parse/syntax.js';

/** A server with this machine's values in place of its expressions. */
interface FilledServer {
  readonly server: AnyServer;
  /** The environment variables that were read. */
  readonly used: readonly string[];
  /** Their values, where those may be secret. */
  readonly secrets: readonly string[];
  /** A sentence for each expression that has no value here. */
  readonly warnings: readonly string[];
}

interface ExpressionValues {
  readonly env: Environment;
  /** The workflow's own `env`. */
  readonly declared?: Readonly<Record<string, string>>;
  readonly workspace: string;
}

/** The local environment variable that supplies a `secrets`, `vars`, `env` or `github` property. */
function variableFor({ path = [] }: Operand): string | undefined {
  const [context = '', name] = path;
  if (path.length !== 2 || !['secrets', 'vars', 'env', 'github'].includes(context)) return undefined;
  if (!name || context === 'env') return name;
  return `${context === 'github' ? 'GITHUB_' : ''}${name.toUpperCase()}`;
}

/** Fills in names and strings joined by `||`. Like an unset secret on a runner, what has no value is left empty. */
export function fillServer(server: AnyServer, { env, declared = {}, workspace }: ExpressionValues): FilledServer {
  const [used, secrets, warnings] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const known: Environment = {
    ...env,
    GITHUB_TOKEN: connectionFrom(env).token,
    GITHUB_SERVER_URL: runFrom(env).serverUrl,
    GITHUB_API_URL: connectionFrom(env).apiUrl,
    GITHUB_WORKSPACE: workspace,
  };

  function valueOfTerm(term: Operand, isNested: boolean): string | undefined {
    if (!term.path) return term.value;
    const [context] = term.path;
    const name = variableFor(term);
    if (!name) return undefined;
    if (context === 'env' && !isNested && Object.hasOwn(declared, name)) return fill(declared[name] ?? '', true);
    const value = Object.hasOwn(known, name) ? known[name] : undefined;
    if (!value) return undefined;
    const isSecret = context === 'secrets' || context === 'env' || name === 'GITHUB_TOKEN';
    if (isSecret) secrets.add(value);
    if (isSecret || context === 'vars') used.add(name);
    return value;
  }

  function fill(text: string, isNested = false): string {
    return text.replace(EXPRESSION, (match, source: string) => {
      const terms = orOperands(source) ?? [];
      let value: string | undefined;
      for (const term of terms) value ||= valueOfTerm(term, isNested);
      if (value !== undefined) return value;
      const name = terms.map(variableFor).find(Boolean);
      warnings.add(`${match} is left empty. ${name ? `Set ${name} to fill it in.` : 'Only a runner can evaluate it.'}`);
      return '';
    });
  }

  const filled = mapStrings(server, (text) => fill(text));
  return { server: filled, used: [...used], secrets: [...secrets], warnings: [...warnings] };
}
