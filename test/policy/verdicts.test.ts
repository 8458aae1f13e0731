import { describe, expect, it } from 'vitest';
import { object } from '../../src/lib/fields/composite.js';
import { accepted, byValue, noEffect, unsupported } from '../../src/lib/fields/gh-aw.js';
import { choice } from '../../src/lib/fields/scalars.js';
import { Problems } from '../../src/policy/problems.js';
import { parseSource } from '../../src/policy/source.js';

const FIELD = object({
  outer: object({
    inline: accepted('It is always so.'),
    tags: noEffect('Nothing lists them.'),
    auth: byValue(unsupported('Use a key.'), { false: accepted('There is none.') }),
    mode: byValue(choice(['local']), { fast: noEffect('There is one speed.'), remote: unsupported('Use "local".') }),
  }),
});

function read(yaml: string) {
  const source = parseSource(`outer:\n  ${yaml}`, 'f.yml');
  const problems = new Problems(source, []);
  const value = FIELD.read(source.value, [], problems);
  problems.throwIfAny();
  return [value?.outer, ...problems.warnings];
}

describe("gh-aw's keys with no feature behind them", () => {
  it.each([
    ['inline: true', [{}]],
    ['auth: false', [{}]],
    ['mode: local', [{ mode: 'local' }]],
    ['tags: [a]', [{}, 'f.yml:2:3: "outer.tags" has no effect here. Nothing lists them.']],
    ['mode: fast', [{}, 'f.yml:2:3: "outer.mode" is "fast", which has no effect here. There is one speed.']],
  ])('reads %s', (yaml, expected) => expect(read(yaml)).toEqual(expected));

  it.each([
    ['auth: ${{ vars.A }}', 'f.yml:2:3: "outer.auth" is a gh-aw feature that is not supported. Use a key.'],
    [
      'mode: remote',
      'f.yml:2:3: "outer.mode" is "remote", which is a gh-aw feature that is not supported. Use "local".',
    ],
  ])('refuses %s', (yaml, message) => expect(() => read(yaml)).toThrow(message));
});
