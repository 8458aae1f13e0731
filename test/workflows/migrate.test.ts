import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { migrateWorkflow } from '../../src/workflows/migrate/migrate.js';
import { withValue, YamlEditor } from '../../src/workflows/migrate/yaml-editor.js';
import { scratch } from '../support/scratch.js';
import { runCli } from '../support/shipped.js';
import { DIR } from './project.js';

const runtime = 'acme/safe-outputs@v1';

function migrate(frontmatter, files = {}) {
  const all = Object.entries({ 'triage.md': `---\n${frontmatter}\n---\nDo the work.\n`, ...files });
  const dir = scratch(Object.fromEntries(all.map(([name, text]) => [join(DIR, name), text])));
  const migration = migrateWorkflow(join(dir, DIR, 'triage.md'), { runtime });
  return { ...migration, value: parse(migration.after.split(/^---\r?$/m)[1]) };
}

describe('migrate', () => {
  it("writes out gh-aw's defaults, and keeps comments, order and layout", () => {
    const { after, secrets } = migrate(
      `# Answers a command.
on: /fix  # the only trigger

description: >
    Folded   text,
    on two lines.
safe-outputs:
    create-pull-request:   # one only
    add-comment: { max: 2 }

    # More will follow.
timeout_minutes: 5`,
    );
    expect(after).toBe(`---
# Answers a command.
on: # the only trigger
  slash_command: /fix
  roles: [admin, maintainer, write]
  reaction: eyes
  status-comment: true

description: >
    Folded   text,
    on two lines.
safe-outputs:
    create-pull-request: # one only
      protected-files: request-review
    add-comment: { max: 2 }
    mentions: {}
    max-closing-keywords: 10
    threat-detection:
      enabled: true
      continue-on-error: true
    report-failure-as-issue: true
    noop:
      report-as-issue: true

    # More will follow.
timeout-minutes: 5
engine: copilot
tools:
  bash: true
  edit: true
concurrency:
  group: gh-aw-\${{ github.workflow }}-\${{ github.event.issue.number || github.event.pull_request.number || github.run_id }}
---
Do the work.
`);
    expect(secrets.join()).toContain('COPILOT_GITHUB_TOKEN');
  });

  it.each([
    ['on: daily', { schedule: 'daily', workflow_dispatch: null }, { group: 'gh-aw-${{ github.workflow }}' }],
    [
      'on:\n- pull_request # ours\n- push',
      { pull_request: null, push: null, roles: ['admin', 'maintainer', 'write'] },
      {
        group: 'gh-aw-${{ github.workflow }}-${{ github.event.pull_request.number || github.ref }}',
        'cancel-in-progress': true,
      },
    ],
  ])('gives %j its triggers and its concurrency', (on, events, concurrency) => {
    const { value, after } = migrate(on);
    expect([value.on, value.concurrency]).toEqual([events, concurrency]);
    expect(after.includes('# ours')).toBe(on.includes('# ours'));
  });

  it('changes no key that the workflow or an import sets, and none that is turned off', () => {
    const frontmatter = `on: { issues:, roles: all }
imports: [shared.md]
concurrency: mine
safe-outputs: { noop: false, mentions: false, threat-detection: false, max-closing-keywords: 0, report-failure-as-issue: false }`;
    const shared = '---\nengine: claude\ntools: { bash: false, edit: false }\nsafe-outputs: { add-comment: }\n---\n';
    const { before, after, changes } = migrate(frontmatter, { 'shared.md': shared });
    expect([after, changes]).toEqual([before, []]);
  });

  it("names a default that belongs in an import, and does not replace the import's type", () => {
    const shared = '---\nsafe-outputs: { create-pull-request: { draft: false } }\n---\n';
    const { value, differences } = migrate('on: issues\nimports: [shared.md]', { 'shared.md': shared });
    expect(value['safe-outputs']).not.toHaveProperty('create-pull-request');
    expect(differences.join()).toContain(
      '"safe-outputs.create-pull-request.protected-files: request-review" in the imported file',
    );
  });

  it('grants the shell beside the tools of an import, and completes a map of protected files', () => {
    const { value, differences } = migrate(
      'on: issues\nimports: [shared.md]\nsafe-outputs:\n  create-pull-request:\n    protected-files: { exclude: [a] }',
      { 'shared.md': '---\ntools: { web-fetch: }\n---\n' },
    );
    expect(value.tools).toEqual({ bash: true, edit: true });
    expect(value['safe-outputs']['create-pull-request']['protected-files'].policy).toBe('request-review');
    expect(differences.join()).not.toContain('imported file');
  });

  it('renames old spellings, and names the secrets', () => {
    const app = '{ app-id: "${{ vars.APP }}", private-key: "${{ secrets.APP_KEY }}" }';
    const { value, secrets } = migrate(
      `on: workflow_dispatch\ncommand: fix\nengine: claude\nsafe-outputs:\n  app: ${app}\n  add-comment:`,
    );
    expect(Object.keys(value['safe-outputs']['github-app'])).toEqual(['client-id', 'private-key']);
    expect([value.command, value.on.slash_command]).toEqual([undefined, 'fix']);
    expect(secrets).toEqual(expect.arrayContaining(['APP_KEY', expect.stringContaining('ANTHROPIC_API_KEY')]));
  });

  it.each([
    ['on: workflow_call', undefined],
    ['on: [workflow_call, workflow_dispatch]', { group: 'gh-aw-triage' }],
  ])("keeps %j out of its caller's concurrency group", (on, concurrency) => {
    expect(migrate(on).value.concurrency).toEqual(concurrency);
  });

  it.each([
    ['true', { 'continue-on-error': true }],
    ['{ prompt: Be strict }', { prompt: 'Be strict', 'continue-on-error': true }],
    ['{ steps: [{ run: scan }] }', { steps: [{ run: 'scan' }], engine: 'copilot' }],
    ['{ enabled: false }', { enabled: false }],
  ])('completes threat-detection: %s in one run', (given, wanted) => {
    const { value, after } = migrate(`on: issues\nsafe-outputs:\n  add-comment:\n  threat-detection: ${given}`);
    expect(value['safe-outputs']['threat-detection']).toEqual(wanted);
    expect(migrate('', { 'triage.md': after }).changes).toEqual([]);
  });

  it.each([
    ['add-comment:', true],
    ['report-failure-as-issue: false', undefined],
  ])("reports the failures of the author's jobs, unless failure issues are off: %s", (policy, wanted) => {
    const { value } = migrate(
      `on: issues\njobs: { verify: { needs: agent, steps: [{ run: date }] } }\nsafe-outputs:\n  ${policy}`,
    );
    expect(value['safe-outputs']['report-failed-jobs']).toBe(wanted);
  });

  it('turns off the web search that Copilot never had', () => {
    expect(migrate('on: issues\ntools:\n  web-search:').value.tools['web-search']).toBe(false);
    expect(migrate('on: issues\nengine: claude\ntools:\n  web-search:').value.tools['web-search']).toBeNull();
  });

  it('says which secrets are alternatives, and which are optional', () => {
    expect(migrate('on: issues\nengine: claude\nsafe-outputs: { create-pull-request: }').secrets).toEqual([
      'ANTHROPIC_API_KEY or CLAUDE_CODE_OAUTH_TOKEN',
      'GH_AW_GITHUB_TOKEN (optional)',
      'GH_AW_CI_TRIGGER_TOKEN (optional)',
    ]);
    const own = migrate('on: issues\nengine: { id: claude, env: { ANTHROPIC_API_KEY: "${{ secrets.KEY }}" } }');
    expect(own.secrets).toEqual(['KEY', 'CLAUDE_CODE_OAUTH_TOKEN (optional)']);
  });

  it('says that a command leaves out discussions, and that a relative deadline starts again', () => {
    expect(migrate('on: { command: fix, stop-after: +3d }').differences.join()).toMatch(
      /not start a run in a discussion.*counts again from now/,
    );
    expect(migrate('on: { command: { name: fix, events: [issues] } }').differences).toEqual([]);
  });

  it('is named by compile at a lock of gh-aw, and keeps a byte order mark', async () => {
    const lock = '#\n# This file was automatically generated by gh-aw. DO NOT EDIT.\n\nname: A\n';
    const cwd = scratch({ [`${DIR}/a.md`]: '\ufeff---\non: issues\n---\nWork.\n', [`${DIR}/a.lock.yml`]: lock });
    const run = async (...args) => (await runCli([...args, '--runtime', runtime], { cwd })).stderr;
    expect(await run('compile', '--no-emit')).toContain(`safe-outputs migrate ${DIR}/a.md --runtime ${runtime}`);
    expect((await run('migrate')) + (await run('compile'))).not.toContain('gh-aw');
    expect(readFileSync(join(cwd, DIR, 'a.md'), 'utf8')).toMatch(/^\ufeff---\n.*engine: copilot/s);
  });

  it('keeps the line endings of a file from Windows', () => {
    const { after } = migrate('', { 'triage.md': '---\r\non: issues\r\n---\r\nDo the work.\r\n' });
    expect(after).toContain('engine: copilot\r\n');
    expect(after).not.toMatch(/[^\r]\n/);
  });

  it('writes the lock, changes nothing the second time, and leaves alone what cannot move', async () => {
    const stuck = '---\ncommand: fix\non: push\ntools: { github: { min-integrity: approved } }\n---\nWork.\n';
    const good = '---\non: issues\nsafe-outputs: { add-comment: }\n---\nWork.\n';
    const cwd = scratch({ [`${DIR}/a.md`]: good, [`${DIR}/b.md`]: stuck, [`${DIR}/b.lock.yml`]: '# From gh-aw\n' });
    const read = (name) => readFileSync(join(cwd, DIR, name), 'utf8');
    const run = (...flags) => runCli(['migrate', '--runtime', runtime, ...flags], { cwd });

    expect((await run('--dry-run')).stdout).toContain('\n+engine: copilot\n');
    expect([read('a.md'), existsSync(join(cwd, DIR, 'a.lock.yml'))]).toEqual([good, false]);

    const first = await run();
    expect(first).toMatchObject({
      code: 2,
      stdout: expect.stringMatching(/Changed:.*Still differs:.*Secrets that it needs:/s),
    });
    expect(first.stderr).toMatch(/b\.md is left as it was:\n.*b\.md:4:.*min-integrity/);
    expect([read('b.md'), read('b.lock.yml')]).toEqual([stuck, '# From gh-aw\n']);

    const migrated = [read('a.md'), read('a.lock.yml')];
    expect((await run()).stdout).toContain('a.md: needs no change');
    expect([read('a.md'), read('a.lock.yml')]).toEqual(migrated);
  });
});

it('the YAML editor sets any key, in any style, and keeps every comment', () => {
  const key = fc.constantFrom('a', 'b', 'c');
  const leaf = fc.constantFrom(null, true, 1, 'word', 'two\nlines\n', ['x', 'y'], {}, 'has # inside');
  const map = (inner) => fc.dictionary(key, inner, { minKeys: 1, noNullPrototype: true });
  const style = fc.record({
    indent: fc.constantFrom(2, 4),
    indentSeq: fc.boolean(),
    nullStr: fc.constantFrom('', 'null'),
  });
  const value = fc.constantFrom(true, null, ['x'], { k: 1 }, {});
  fc.assert(
    fc.property(
      map(fc.oneof(leaf, map(leaf))),
      style,
      fc.array(key, { minLength: 1, maxLength: 3 }),
      value,
      (data, options, path, given) => {
        const commented = stringify(data, { ...options, aliasDuplicateObjects: false }).replace(
          /(: true|: 1|- x|[abc]:) ?$/gm,
          '$1 # note',
        );
        const editor = new YamlEditor(commented);
        editor.set(path, given);
        expect(parse(editor.text)).toEqual(withValue(data, path, given));
        expect(editor.text.split('# note')).toHaveLength(commented.split('# note').length);
      },
    ),
    { seed: 15, numRuns: 300 },
  );
});
