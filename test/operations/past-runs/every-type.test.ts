import { expect, test } from 'vitest';
import { REGISTRY } from '../../../src/outputs/registry.js';
import { apply } from '../../../src/pipeline/apply/apply.js';
import { examplePolicy, exampleRecording } from '../../support/examples.js';
import { policyOf, RUN } from '../../support/scenario.js';
import { jsonl, scratch } from '../../support/scratch.js';
import { filesIn, laptop, manifest, WORKFLOW_FILE, workflowWith } from './support.js';

test.each(REGISTRY.map((type) => [type.name, type]))(
  "%s: what the run's bot wrote, a maintainer's replay does not write again",
  async (_name, type) => {
    const { fake, repo, addRun, json } = await laptop();
    const policy = examplePolicy([type]);
    const { id, sha } = addRun({ id: 500 });
    const recording = await exampleRecording([type], repo);
    const connection = { token: fake.token(), apiUrl: fake.url };
    const first = await apply(recording, policyOf(policy), { run: { ...RUN, sha }, connection, sleep: async () => {} });
    expect(first.ok).toBe(!type.failsJob);

    const items = jsonl(...recording.entries.map(({ value }) => value));
    repo.addArtifact(id, { files: { ...filesIn(recording.path), 'outputs.jsonl': items, ...manifest(RUN.event) } });
    const before = fake.snapshot();
    const cwd = scratch({ [WORKFLOW_FILE]: workflowWith(policy) });
    const { receipts } = await json(['replay', '500', '--live'], { cwd });
    expect(fake.snapshot()).toEqual(before);
    // A write that leaves no marker is not sent again, and says that its outcome is unknown.
    const status = type.resumable ? /^(already-applied|applied|skipped)$/ : /^failed$/;
    expect(receipts).toMatchObject([{ status: expect.stringMatching(status) }]);
  },
);
