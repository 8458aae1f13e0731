import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import type { FakeGitHub } from './fake-github/index.js';
import { scratch } from './scratch.js';
import { type Launch, runNode, shipped } from './shipped.js';

/** Reads a `GITHUB_OUTPUT` or `GITHUB_ENV` file, as strictly as the runner does. */
export function readCommandFile(file: string): Record<string, string> {
  const values: Record<string, string> = {};
  const lines = readFileSync(file, 'utf8').split('\n');
  for (let at = 0; at < lines.length; at++) {
    if (lines[at] === '') continue;
    const [, name, sign, rest] = /^(.+?)(=|<<)(.*)$/.exec(lines[at]) ?? [];
    const end = sign === '<<' ? lines.indexOf(rest, at + 1) : at;
    if (!name || end < 0) throw new Error(`The runner cannot read ${JSON.stringify(lines[at])}`);
    values[name] = sign === '=' ? rest : lines.slice(at + 1, end).join('\n');
    at = end;
  }
  return values;
}

/** The names of the workflow commands that the runner would obey in a step's output. */
export function workflowCommands(output: string): string[] {
  return output
    .split(/\r\n|\r|\n/)
    .flatMap((line) => (/^\s*::([\w-]+)(?: .*?)?::/.exec(line) ?? /##\[([\w-]+)/.exec(line))?.[1] ?? []);
}

/** What the runner sets for run 500 of the Triage workflow in acme/shop, triggered by issue #1 unless told otherwise. */
export function runnerEnvironment(
  fake?: FakeGitHub,
  event = { name: 'issues', payload: { issue: { number: 1 } } as object },
) {
  const temp = scratch({ 'event.json': JSON.stringify(event.payload) });
  return {
    GITHUB_ACTIONS: 'true',
    GITHUB_REPOSITORY: 'acme/shop',
    GITHUB_RUN_ID: '500',
    GITHUB_RUN_ATTEMPT: '1',
    GITHUB_WORKFLOW: 'Triage',
    GITHUB_WORKFLOW_REF: 'acme/shop/.github/workflows/triage.yml@refs/heads/main',
    GITHUB_REF: 'refs/heads/main',
    GITHUB_EVENT_NAME: event.name,
    GITHUB_EVENT_PATH: join(temp, 'event.json'),
    GITHUB_WORKSPACE: scratch(),
    RUNNER_TEMP: temp,
    ...(fake && { GITHUB_API_URL: fake.url, GITHUB_GRAPHQL_URL: fake.graphqlUrl, GITHUB_SERVER_URL: fake.serverUrl }),
  };
}

/**
 * Runs an action's bundle as GitHub's runner does. It throws for an input or an output that action.yml does not declare.
 * @param action `''` for the root action, or a folder such as `actions/setup`.
 */
export async function runAction(action: string, inputs: Record<string, string> = {}, launch: Launch = {}) {
  const folder = join(await shipped(), action);
  const metadata = parse(readFileSync(join(folder, 'action.yml'), 'utf8'));
  const undeclared = (names: string[], declared = {}) => names.filter((name) => !(name in declared));
  const unknownInputs = undeclared(Object.keys(inputs), metadata.inputs);
  if (unknownInputs.length > 0) throw new Error(`${action}/action.yml has no input ${unknownInputs}`);

  const values = Object.entries<{ default?: string }>(metadata.inputs ?? {}).map(([name, input]) => [
    `INPUT_${name.replaceAll(' ', '_').toUpperCase()}`,
    inputs[name] ?? (input.default?.includes('${{') ? '' : input.default) ?? '',
  ]);
  const dir = scratch();
  const files = Object.fromEntries(
    ['GITHUB_OUTPUT', 'GITHUB_ENV', 'GITHUB_STEP_SUMMARY'].map((name) => [name, join(dir, name)]),
  );
  for (const file of Object.values(files)) writeFileSync(file, '');

  const env = { ...launch.env, ...files, ...Object.fromEntries(values) };
  const ended = await runNode([join(folder, metadata.runs.main)], {
    cwd: launch.env?.GITHUB_WORKSPACE ?? dir,
    ...launch,
    env,
  });
  const outputs = readCommandFile(files.GITHUB_OUTPUT);
  const unknownOutputs = undeclared(Object.keys(outputs), metadata.outputs);
  if (unknownOutputs.length > 0)
    throw new Error(`${action}/action.yml has no output ${unknownOutputs}; run npm run generate`);
  return {
    ...ended,
    outputs,
    exported: readCommandFile(files.GITHUB_ENV),
    summary: readFileSync(files.GITHUB_STEP_SUMMARY, 'utf8'),
  };
}
