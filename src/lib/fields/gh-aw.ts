/** Fields for the keys and values of gh-aw that have no feature behind them here, so that none is dropped silently. */

import { quote } from '../util/text.js';
import type { Field, JsonSchema, Path, Reading } from './field.js';

/** Goes into the `$comment` of the field's schema, from which the manual lists these keys. */
export const VERDICTS = ['accepted', 'no effect', 'not supported'] as const;

/** A key or a value that is left out of what is read. */
export interface Verdict extends Field<never, false> {
  /** @param value is given when the verdict is about this value, and not about the whole key. */
  readonly report: (path: Path, reading: Reading, value?: unknown) => void;
}

function verdict(kind: (typeof VERDICTS)[number], description: string, report: Verdict['report']): Verdict {
  return {
    description,
    schema: { $comment: kind, ...(kind === 'not supported' && { not: {} }) },
    read: (_value, path, reading) => void report(path, reading),
    report,
    present: false,
    hidden: true,
    verbatim: true,
  };
}

/** It asks for what happens here anyway. `reason` is a sentence for the manual. */
export function accepted(reason: string): Verdict {
  return verdict('accepted', reason, (path, reading) => reading.ignored?.(path));
}

/** It changes nothing here, or only reporting, tuning or cost. `reason` is the warning's second sentence. */
export function noEffect(reason: string): Verdict {
  return verdict('no effect', reason, (path, reading, value) => {
    const subject = value === undefined ? '' : `is ${quote(value)}, which `;
    reading.ignored?.(path, `${subject}has no effect here. ${reason}`);
  });
}

/** It guards something, or the run needs it, and we lack it. `advice` is the way round it. */
export function unsupported(advice: string): Verdict {
  return verdict('not supported', advice, (path, reading, value) => {
    const subject = value === undefined ? '' : `is ${quote(value)}, which `;
    reading.invalid(path, `${subject}is a gh-aw feature that is not supported. ${advice}`);
  });
}

/**
 * Gives some plain values their own verdict, and leaves the others to `field`, which may be a verdict too:
 * `byValue(unsupported('…'), { false: accepted('…') })`.
 */
export function byValue<T>(field: Field<T, false>, verdicts: Readonly<Record<string, Verdict>>): Field<T, false> {
  const forms = Object.entries(verdicts).map(
    ([word, { schema, description }]): JsonSchema => ({
      ...schema,
      const: /^(true|false|-?\d+)$/.test(word) ? JSON.parse(word) : word,
      description,
    }),
  );
  return {
    ...field,
    schema: { anyOf: [field.schema, ...forms] },
    read(value, path, reading) {
      const word = typeof value === 'object' ? '' : String(value).toLowerCase();
      const found = Object.hasOwn(verdicts, word) ? verdicts[word] : undefined;
      return found ? void found.report(path, reading, value) : field.read(value, path, reading);
    },
  };
}

/** Whether a schema describes only a key or a value with a verdict. */
export function isVerdict(schema: JsonSchema): boolean {
  if (Array.isArray(schema.anyOf)) return schema.anyOf.every(isVerdict);
  return VERDICTS.some((kind) => kind === schema.$comment);
}
