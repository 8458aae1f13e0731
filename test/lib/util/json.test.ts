import { expect, it } from 'vitest';
import { canonicalJson } from '../../../src/lib/util/json.js';

it('sorts keys at every level, and keeps one that is named "__proto__"', () => {
  const value = JSON.parse('{"b":[{"z":1,"a":2}],"__proto__":{"y":1,"x":2},"10":0,"9":0}');
  expect(canonicalJson(value)).toBe('{"9":0,"10":0,"__proto__":{"x":2,"y":1},"b":[{"a":2,"z":1}]}');
});
