/** What a model is shown of each type, and what GitHub is sent for its example. `vitest -u` rewrites the files. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { REGISTRY } from '../../src/outputs/registry.js';
import { toolsOf } from '../../src/pipeline/collector/tools.js';
import { examplePolicy, exampleRecording } from '../support/examples.js';
import { policyOf, RUN, scenario } from '../support/scenario.js';

const FOLDER = join(import.meta.dirname, '__snapshots__');

/** A SARIF upload is compressed, and the bytes depend on the version of zlib. */
function readable({ method, path, query, body }, repo) {
  const search = new URLSearchParams(query).toString();
  const content = body?.sarif ? { ...body, sarif: repo.sarifUploads[0].sarif } : body;
  const document = typeof body?.query === 'string' && { query: body.query.replace(/\s+/g, ' ').trim() };
  return { [`${method} ${path}${search && `?${search}`}`]: content ? { ...content, ...document } : null };
}

test.each(REGISTRY.map((type) => [type.name, type] as const))('the tool and the requests of %s', async (name, type) => {
  const policy = examplePolicy([type]);
  const { fake, repo, apply } = await scenario();
  await apply(policy, await exampleRecording([type], repo));
  const tools = toolsOf(policyOf(policy), RUN).flatMap(({ rule, definition }) =>
    rule.type === type ? definition : [],
  );
  const requests = fake.requests.map((request) => readable(request, repo));
  const text = stringify({ tools, requests }, { lineWidth: 0, aliasDuplicateObjects: false })
    .replaceAll(new URL(fake.url).origin, '<origin>')
    .replace(/\d{4}-\d\d-\d\dT\d\d(:|%3A)\d\d(:|%3A)[\d.]+Z/g, '<time>');
  await expect(text).toMatchFileSnapshot(join(FOLDER, `${name}.yml`));
});

test('there is no snapshot of a type that is gone', () => {
  expect(readdirSync(FOLDER).sort()).toEqual(REGISTRY.map(({ name }) => `${name}.yml`).sort());
});
