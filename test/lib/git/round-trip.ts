import { onTestFinished } from 'vitest';
import { type CaptureRequest, captureChange } from '../../../src/lib/git/capture/capture.js';
import { checkChange } from '../../../src/lib/git/check.js';
import { type Change, readChange, writeChange } from '../../../src/lib/git/format.js';
import { publishBranch } from '../../../src/lib/git/publish/branch.js';
import { planChange } from '../../../src/lib/git/publish/plan.js';
import { Remote } from '../../../src/lib/git/publish/remote.js';
import { createClient } from '../../../src/lib/github/client.js';
import { MemoryPayloads } from '../../../src/lib/recording/payloads.js';
import { seedWorld, startFakeGitHub } from '../../support/fake-github/index.js';
import type { Clone } from './clone.js';

export const RULES = { maxKilobytes: 1024, maxFiles: 100, allowedFiles: [], excludedFiles: [] };

/** A fake GitHub, and the way from a clone to a branch on it. */
export async function roundTrip() {
  const fake = await startFakeGitHub();
  onTestFinished(() => fake.close());
  const repo = seedWorld(fake);
  const github = createClient({ token: fake.token(), apiUrl: fake.url, writeIntervalMs: 0 });
  const remote = new Remote({ github, repo: { owner: 'acme', repo: 'shop' }, staged: false });
  const payloads = new MemoryPayloads();

  const capture = (clone: Clone, request: Partial<CaptureRequest> = {}): Change => {
    const destination = { kind: 'pull-request', base: 'main', published: [] } as const;
    const defaults = { directory: clone.dir, message: 'Finish the work', destination, rules: RULES };
    const { change } = captureChange({ ...defaults, ...request }, payloads);
    return readChange(writeChange(change, payloads), payloads);
  };
  const plan = (change: Change) =>
    planChange(remote, change.parent ?? '', change, async () => repo.git.tip('main') ?? '');
  const publish = async (change: Change, branch = 'result'): Promise<void> => {
    checkChange(change, payloads, RULES, () => []);
    await publishBranch(remote, branch, await plan(change), payloads);
  };
  return { fake, repo, remote, payloads, capture, plan, publish };
}

export const PUSH = { destination: { kind: 'push', published: [] } } as const;
