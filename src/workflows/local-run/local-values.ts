import { data, Evaluator, Lexer, Parser } from '@actions/expressions';
import { connectionFrom, type Environment, runFrom } from '../../lib/run-context/environment.js';
import { asString, dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { eventTexts } from '../../operations/activate/text.js';
import { textRules } from '../../pipeline/gate/text-rules.js';
import { type ContextPath, pathsReadBy } from '../parse/expression-tree.js';
import { EXPRESSION, mapStrings } from '../parse/syntax.js';
import type { Workflow } from '../parse/workflow.js';

const GITHUB_NAMES = [
  'actor',
  'event_name',
  'event_path',
  'ref',
  'repository',
  'run_id',
  'sha',
  'workflow',
  'workspace',
];

function evaluate(source: string, contexts: JsonObject): string {
  try {
    const tree = new Parser(new Lexer(source).lex().tokens, Object.keys(contexts), []).parse();
    return new Evaluator(tree, JSON.parse(JSON.stringify(contexts), data.reviver)).evaluate().coerceString();
  } catch {
    // It calls a function that only a runner has, or parses a value that is empty here.
    return '';
  }
}

function isToken([context, name = '']: ContextPath): boolean {
  return /^(github\.token|secrets\.(GITHUB|GH)_TOKEN)$/i.test(`${context}.${name}`);
}

function adviceFor(path: ContextPath | undefined): string {
  const [context, name = ''] = path ?? [];
  if (path && isToken(path)) return 'The agent never gets your own token, which may be able to write.';
  if (context === 'secrets' || context === 'vars') return `Set ${name.toUpperCase()} to fill it in.`;
  const isOfEvent =
    context === 'inputs' || name === 'activation' || (context === 'github' && /^(event|actor)$/.test(name));
  return isOfEvent ? 'Pass --event FILE, with a payload that has it.' : 'Only a runner knows it.';
}

/** The values of a workflow's expressions on this machine. A secret or a variable is the environment's of that name. */
export class LocalValues {
  /** A sentence for each expression that has no value here. */
  readonly warnings = new Set<string>();
  /** The secrets that were read, by name. */
  readonly secrets = new Map<string, string>();
  private readonly contexts: JsonObject;

  constructor(
    private readonly workflow: Workflow,
    private readonly env: Environment,
    payload: unknown,
  ) {
    const run = runFrom(env);
    const declared = dig(workflow.triggers.events, 'workflow_dispatch', 'inputs');
    const defaults = Object.entries(isObject(declared) ? declared : {}).map(([name, one]) => [
      name,
      dig(one, 'default'),
    ]);
    const given = dig(payload, 'inputs');
    const inputs = { ...Object.fromEntries(defaults), ...(isObject(given) && given) };
    const outputs = eventTexts(run.event?.name ?? '', payload, textRules(workflow.policy.settings, { run }));
    this.contexts = {
      github: {
        ...Object.fromEntries(GITHUB_NAMES.map((name) => [name, env[`GITHUB_${name.toUpperCase()}`]])),
        event: { ...(isObject(payload) && payload), inputs },
        job: 'agent',
        repository_owner: run.repo?.owner,
        server_url: run.serverUrl,
        api_url: connectionFrom(env).apiUrl,
      },
      inputs,
      needs: { activation: { outputs } },
      steps: { setup: { outputs } },
      ...{ job: {}, matrix: {}, runner: {}, strategy: {} },
    };
  }

  /** @param token is the value of `github.token`. Give it only for what runs outside the sandbox. */
  fill<T>(value: T, token?: string): T {
    return mapStrings(value, (text) => this.fillText(text, token, true));
  }

  private lookUp(path: ContextPath, token: string | undefined, withEnv: boolean): string | undefined {
    const [context, name = ''] = path;
    if (isToken(path)) return token;
    if (context === 'env') {
      const declared = withEnv ? asString(this.workflow.frontmatter.env?.[name]) : undefined;
      return declared && this.fillText(declared, token, false);
    }
    const value = this.env[name.toUpperCase()];
    if (value && context === 'secrets') this.secrets.set(name.toUpperCase(), value);
    return value;
  }

  private fillText(text: string, token: string | undefined, withEnv: boolean): string {
    return text.replace(EXPRESSION, (match, source: string) => {
      const paths = pathsReadBy(source);
      const named = (context: string): JsonObject =>
        Object.fromEntries(
          paths.flatMap((path) => (path[0] === context ? [[path[1], this.lookUp(path, token, withEnv)]] : [])),
        );
      const github = { ...(this.contexts.github as JsonObject), token };
      const value = evaluate(source, {
        ...this.contexts,
        github,
        env: named('env'),
        secrets: named('secrets'),
        vars: named('vars'),
      });
      if (value === '' && paths.length > 0 && !source.includes("''"))
        this.warnings.add(`${match} is left empty. ${adviceFor(paths[0])}`);
      return value;
    });
  }
}
