import { expect, test } from 'vitest';
import { GITHUB_IMAGE, PINS } from '../../src/workflows/pins.js';
import { compile, linted, refusal } from './project.js';

const [A, B, C] = ['a', 'b', 'c'].map((digit) => digit.repeat(40));
const usesIn = (text: string) => [...text.matchAll(/^ +(?:- )?uses: (.*)/gm)].map(([, uses]) => uses);
const withPins = (json: object | string) => ({
  files: { '../aw/actions-lock.json': typeof json === 'string' ? json : JSON.stringify(json, null, 2) },
});

test.each(['claude', 'codex', 'copilot'])('a lock for %s names each action of others by commit', async (engine) => {
  const { text } = await linted(`
on: daily
engine: ${engine}
cache: { key: deps, path: node_modules }
tools: { cache-memory: }
github-app: { client-id: app, private-key: "\${{ secrets.KEY }}" }
safe-outputs: { create-pull-request: }`);
  const others = usesIn(text).filter((uses) => !uses.startsWith('OWNER/'));
  expect(others.length).toBeGreaterThan(5);
  for (const uses of others) {
    const pin = PINS.find(({ action }) => uses.startsWith(action));
    expect(uses.split('@')[1], uses).toBe(`${pin?.sha} # ${pin?.version}`);
  }
  expect(text).toMatch(/github-mcp-server:v[\d.]+@sha256:[0-9a-f]{64}/);
});

test("the author's step is pinned only to a release that its version stands for", () => {
  const steps = ['actions/cache/save@v6', 'actions/setup-go@v5', 'actions/setup-go@v7.1', './local', 'acme/tool@v1'];
  const { text } = compile(`steps: ${JSON.stringify(steps.map((uses) => ({ uses })))}`);
  expect(usesIn(text)).toEqual(
    expect.arrayContaining([`actions/cache/save@${PINS[0].sha} # v6.1.0`, ...steps.slice(1)]),
  );
});

test("the repository's pins win, for our steps and the author's, however the file was saved", () => {
  const entries = {
    'actions/checkout@v7.9.0': { sha: B },
    'actions/checkout@v7.10.0': { sha: A },
    'actions/upload-artifact@v3': { sha: B },
    'Acme/Tool@main': { sha: B },
    'OWNER/safe-outputs@v1': { sha: C },
  };
  const [image] = GITHUB_IMAGE.split('@');
  const digest = `sha256:${'d'.repeat(64)}`;
  const json = JSON.stringify({ entries, containers: { [image]: { digest } } }, null, '\t');
  const { text } = compile(
    'steps: [{ uses: acme/tool@main }]\njobs: { call: { uses: acme/tool/.github/workflows/x.yml@main } }',
    withPins(`\uFEFF${json.replaceAll('\n', '\r\n')}`),
  );
  expect(usesIn(text)).toEqual(
    expect.arrayContaining([
      `actions/checkout@${A} # v7.10.0`,
      `acme/tool@${B} # main`,
      `acme/tool/.github/workflows/x.yml@${B} # main`,
      `OWNER/safe-outputs/actions/ingest@${C} # v1`,
      expect.stringMatching(/^actions\/upload-artifact@\w+ # v7/),
    ]),
  );
  expect(text).toContain(`${image}@${digest}`);
});

test.each([
  [{ entries: { 'acme/tool@v1': { sha: 'abc123' } } }, /actions-lock\.json:3:5: The entry "acme\/tool@v1" must have/],
  [{ entries: [] }, /actions-lock\.json:2:3: It must be a map/],
  ['{"entries": {', /actions-lock\.json:1:\d+: This is not valid/],
])('a broken list of pins is refused at its line: %j', (json, message) => {
  expect(refusal('', withPins(json))).toMatch(message);
});
