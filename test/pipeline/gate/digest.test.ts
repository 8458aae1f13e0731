import { expect, it } from 'vitest';
import { sha256 } from '../../../src/lib/util/hash.js';
import { itemDigest } from '../../../src/pipeline/gate/gate.js';

it('digests every field but the temporary id, even one that is named "__proto__"', () => {
  const item = JSON.parse('{"type":"create-issue","title":"A","temporary_id":"aw_one","__proto__":1}');
  expect(itemDigest(item)).toBe(sha256('{"__proto__":1,"title":"A","type":"create-issue"}'));
});
