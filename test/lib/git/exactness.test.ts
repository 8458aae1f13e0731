import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { treeIdOf } from '../../../src/lib/git/publish/snapshot.js';
import type { Files } from '../../support/fake-github/index.js';
import { Clone, subjects, treeOf } from './clone.js';
import { roundTrip } from './round-trip.js';

const name = fc.constantFrom('a', 'a.b', 'b', 'two words', 'it\'s "so"', 'größe', '日本', '-rf', '*', 'back\\slash');
const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((parts) => parts.join('/'));
const content = fc.oneof(
  fc.constantFrom('', 'same\n', 'one\r\ntwo\r\n', '\uFEFFmarked', 'no end'),
  fc.string({ unit: 'binary' }),
  fc.uint8Array({ maxLength: 40 }),
);
const file = fc.oneof(
  content,
  fc.constant(null),
  fc.record({ content, mode: fc.constant('100755') }),
  fc.record({ content: fc.constantFrom('../src', 'nowhere'), mode: fc.constant('120000') }),
);
const edits: fc.Arbitrary<Files> = fc.dictionary(path, file, { minKeys: 1, maxKeys: 6, noNullPrototype: true });

describe('the published tree', () => {
  it("equals the agent's, for random histories and edits", async () => {
    const { repo, remote, capture, publish } = await roundTrip();
    const upstream = new Clone(repo);
    let round = 0;
    const property = fc.asyncProperty(
      edits,
      fc.array(edits, { maxLength: 3 }),
      edits,
      fc.boolean(),
      async (before, commits, loose, shallow) => {
        const branch = `result-${++round}`;
        const clone = new Clone(repo, shallow ? ['--depth=1'] : []);
        for (const files of commits) clone.commit(files);
        const change = capture(clone.write(loose));
        upstream.commit(before).git('push', '--quiet');
        if (change.commits.length === 0) return void expect(clone.tree()).toBe(treeOf(repo, change.parent ?? ''));
        await publish(change, branch);
        expect(treeOf(repo, branch)).toBe(clone.tree());
        expect(treeIdOf(await remote.fetchSnapshot(treeOf(repo, branch)))).toBe(treeOf(repo, branch));
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 8, endOnFailure: true });
  });

  it('keeps each commit, and every kind of file', async () => {
    const { repo, capture, publish } = await roundTrip();
    const clone = new Clone(repo).commit({ 'latin1.txt': Buffer.from('café', 'latin1'), empty: '' }, 'First\n\nWhy.');
    clone.git('mv', 'src/cart.js', 'src/basket.js');
    clone.commit({ 'run.sh': { content: 'true\n', mode: '100755' } }, 'Second');
    clone.write({ docs: { content: 'src', mode: '120000' }, 'empty/now a folder': Buffer.from('hi', 'utf16le') });
    await publish(capture(clone));
    expect(treeOf(repo, 'result')).toBe(clone.tree());
    expect(subjects(repo, 'main..result')).toEqual(['First', 'Second', 'Finish the work']);
    expect(repo.git.text(['log', '-1', '--format=%b%cn', 'result~2'])).toMatch(/^Why\.\s*GitHub\n$/);
  });

  it('takes one request for a hundred small text files', async () => {
    const { fake, repo, capture, publish } = await roundTrip();
    const clone = new Clone(repo).write(
      Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`d${n}/f`, `${n}\n`])),
    );
    await publish(capture(clone));
    expect(treeOf(repo, 'result')).toBe(clone.tree());
    expect(fake.writes).toHaveLength(3);
  });

  it('is read folder by folder where GitHub truncates the listing', async () => {
    const { fake, repo, remote } = await roundTrip();
    const tree = treeOf(repo, 'main');
    const whole = await remote.fetchSnapshot(tree);
    fake.inject({ at: 1, fault: { status: 200, body: { sha: tree, url: '', truncated: true, tree: [] } } });
    expect(await remote.fetchSnapshot(tree)).toEqual(whole);
    expect(whole.size).toBe(3);
  });
});
