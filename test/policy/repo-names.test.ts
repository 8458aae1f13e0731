import { expect, test } from 'vitest';
import { loadPolicy } from '../../src/policy/load.js';
import { checkRuntime } from '../../src/workflows/compile/compile.js';

const USES = {
  'target-repo': (name) => loadPolicy(`create-issue: { target-repo: "${name}" }`),
  'failure-issue-repo': (name) => loadPolicy(`failure-issue-repo: "${name}"`),
  '--runtime': (name) => checkRuntime(`${name}@v1`),
};

test.each(Object.entries(USES))('%s takes only a repository name that can be written to', (_use, read) => {
  for (const name of ['acme/shop', 'acme_corp/.github']) expect(() => read(name)).not.toThrow();
  for (const name of ['_acme/shop', '-acme/shop', 'acme/..', 'shop']) expect(() => read(name)).toThrow('OWNER/');
});
