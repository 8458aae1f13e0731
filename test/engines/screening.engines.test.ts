import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { TOKENS } from '../support/scripted-model.js';
import { ENGINES } from './engines.js';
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
