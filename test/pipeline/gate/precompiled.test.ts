import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changeValidatorModule, typeValidatorModule } from '../../../scripts/bundling/validators.js';
import { validate as isChange } from '../../../src/lib/git/change-validator.js';
import { REGISTRY } from '../../../src/outputs/registry.js';
import { compileValidator } from '../../../src/pipeline/gate/compile-validator.js';

const load = (code: string) =>
  new Function(code.replace(/export const validate = \w+;export default (\w+);(.*)/s, '$2;return $1'))();
const verdict = (validate, value: unknown) => [validate(value), validate.errors];

test.each(REGISTRY)('the built validator of $name says what ajv says', async ({ name, fields, example }) => {
  const [built, compiled] = [load(await typeValidatorModule(name)), compileValidator(fields)];
  const changes = fc.dictionary(fc.constantFrom('unknown', ...Object.keys(fields)), fc.jsonValue({ maxDepth: 2 }));
  for (const change of fc.sample(changes, { seed: 1, numRuns: 30 })) {
    for (const value of [change, { ...example.item, ...change }])
      expect(verdict(built, value)).toEqual(verdict(compiled, value));
  }
  expect(built({ ...example.item, unknown: 1 })).toBe(false);
});

test('the built validator of a code change says what ajv says', async () => {
  const [built, compiled] = [load(await changeValidatorModule()), isChange];
  const withMode = (mode: string) => ({
    version: 1,
    commits: [{ message: 'Add a', files: [{ path: 'a', after: { mode, blob: 'a'.repeat(40), payload: 'b' } }] }],
  });
  const values = [withMode('100644'), withMode('040000'), withMode('160000'), { version: 2, commits: [] }, null];
  expect(values.map((value) => built(value))).toEqual([true, false, false, false, false]);
  for (const value of values) expect(verdict(built, value)).toEqual(verdict(compiled, value));
});
