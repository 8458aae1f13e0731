import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSource } from '../../src/policy/source.js';

test('compact JSON has the value and the positions that the YAML parser gives it', () => {
  const key = fc.oneof(fc.constantFrom('<<', 'on', '1', '__proto__', ''), fc.string({ unit: 'binary' }));
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string({ unit: 'binary' }), fc.double());
  const property = fc.property(fc.dictionary(key, value), (map) => {
    const text = JSON.stringify({ a: map });
    // The comment makes it YAML that is not JSON.
    const [json, yaml] = [parseSource(text, 'policy'), parseSource(`${text} # yaml`, 'policy')];
    expect(JSON.stringify(json.value)).toBe(JSON.stringify(yaml.value));
    for (const name of Object.keys(map)) expect(json.locate(['a', name])).toEqual(yaml.locate(['a', name]));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('JSON with a repeated key is refused', () => {
  expect(() => parseSource('{"noop":{},"noop":{}}', 'policy.json')).toThrow(/policy\.json:1:12: .*unique/);
});
