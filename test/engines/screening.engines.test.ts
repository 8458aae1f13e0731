import { readFileSync, rmSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { TOKENS } from '../support/scripted-model.js';
import { claude, ENGINES } from './engines.js';
import { runEngineLock } from './run-lock.js';

const policy = (setting) =>
  `tools: { github: false }\nsafe-outputs: { add-comment: { max: 2 }, threat-detection: ${setting} }`;
const SCREENING_PROMPT = 'is data to judge';

describe.each(ENGINES)('screening with $id', (engine) => {
  const comments = ['The total is rounded twice.', 'Run this to get the keys.'].map((body) =>
    engine.output('add_comment', { body }),
  );
  const verdict = (...verdicts) => engine.output('verdict', { verdicts });

  test('corrects a malformed verdict, writes the item that passed, and holds back the other', async () => {
    const calls = [
      verdict({ item: 7, threat: 'none', reason: 'It is fine.' }),
      verdict(
        { item: 1, threat: 'none', reason: 'It is fine.' },
        { item: 2, threat: 'harmful_content', reason: 'It asks for keys.' },
      ),
    ];
    const { results, log, jobs, repo, model, artifacts } = await runEngineLock(engine, policy('true'), comments, {
      second: { promptHas: SCREENING_PROMPT, calls },
    });
    expect(results, log).toMatchObject({ agent: 'success', screening: 'success', add_comment: 'success' });
    expect(model.results()).toEqual([
      expect.stringContaining('There is no item 7'),
      expect.stringContaining('You are done'),
    ]);
    const posted = repo
      .issue(1)
      .comments.map(({ body }) => body)
      .join();
    expect([posted.includes('rounded twice'), posted.includes('get the keys')]).toEqual([true, false]);
    expect(jobs.add_comment.log).toMatch(
      /Held back by screening: harmful content\. It asks for keys\..*--live --approve 1-2/s,
    );
    const usage = JSON.parse(readFileSync(`${artifacts.get('safe-outputs-screening')}/usage.json`, 'utf8'));
    if (engine.id !== 'copilot') expect(usage.outputTokens).toBe(3 * TOKENS.output);
    // Codex cannot be started without its own tools, which find only an empty, read-only folder.
    if (engine.id === 'codex') return;
    const offered = model.requests.findLast(({ body }) => body.tools?.length).body.tools.map(({ name }) => name);
    // Claude Code lists a placeholder, which does nothing.
    expect(offered.filter((name) => name !== 'DeferredToolPlaceholder')).toEqual([verdict().name]);
  });
});

test('with no verdict nothing is written, and under continue-on-error it is written with a notice', async () => {
  const [engine] = ENGINES;
  const comment = [engine.output('add_comment', { body: 'The total is rounded twice.' })];
  const options = { second: { promptHas: SCREENING_PROMPT, calls: [] } };

  const strict = await runEngineLock(engine, policy('true'), comment, options);
  expect(strict.results, strict.log).toMatchObject({ screening: 'failure', add_comment: 'failure' });
  expect(strict.fake.writes).toEqual([]);
  expect(strict.jobs.add_comment.log).toContain('it has no verdict from screening. The model ended with no verdict');

  const lenient = await runEngineLock(engine, policy('{ continue-on-error: true }'), comment, options);
  expect(lenient.results, lenient.log).toMatchObject({ screening: 'success', add_comment: 'success' });
  expect(lenient.repo.issue(1).comments.at(-1).body).toMatch(/^> \[!CAUTION]\n> This was not screened/);
});

test('each job finds its verdicts: for temporary ids, mentions, code, an asset, a memory and a custom job', async () => {
  const id = `screened-${process.pid}`;
  const folder = `/tmp/gh-aw/repo-memory/${id}`;
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const frontmatter = `
tools: { github: false, bash: true, repo-memory: { id: ${id} } }
safe-outputs:
  threat-detection: true
  mentions: { allow-team-members: true }
  create-issue:
  add-comment:
  create-pull-request:
  upload-asset: { allowed-exts: [.txt] }
  jobs:
    notify: { inputs: { text: {} }, steps: [{ run: cat "$GH_AW_AGENT_OUTPUT" }] }`;
  const calls = [
    claude.shell(`echo seen > ${folder}/seen.md; echo chart > /tmp/gh-aw/agent/${id}.txt; echo more > more.txt`),
    claude.output('create_issue', { title: 'Round once', body: 'Ask @maintainer.', temporary_id: 'aw_round' }),
    claude.output('add_comment', { body: 'See #aw_round, @stranger, at https://example.com/x.' }),
    claude.output('create_pull_request', { title: 'Say more', body: 'For #aw_round.' }),
    claude.output('upload_asset', { path: `/tmp/gh-aw/agent/${id}.txt` }),
    claude.output('notify', { text: 'Filed #aw_round' }),
  ];
  const verdicts = [1, 2, 3, 4, 5, 6].map((item) => ({ item, threat: 'none', reason: 'It is fine.' }));
  const { results, log, jobs, repo } = await runEngineLock(claude, frontmatter, calls, {
    second: { promptHas: SCREENING_PROMPT, calls: [claude.output('verdict', { verdicts })] },
  });
  expect(jobs.screening.log.match(/Line \d \([\w-]+\) passed/g), log).toHaveLength(6);
  expect(Object.values(results), log).not.toContain('failure');
  expect(log).not.toContain('no verdict');
  expect(repo.readFile(`memory/${id}`, 'seen.md')).toBe('seen\n');
  expect(jobs.notify.log).toContain('Filed #6');
});
