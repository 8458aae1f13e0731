import { expect } from 'vitest';
import type { JsonObject } from '../../src/lib/util/json.js';
import { toolsOf } from '../../src/pipeline/collector/tools.js';
import { Gate } from '../../src/pipeline/gate/gate.js';
import { type Application, policyOf, RUN, scenario } from './scenario.js';

/** A `scenario` for one type. Each function takes the type's options, then an item's fields. */
export async function oneType(type: string) {
  const world = await scenario();
  return {
    ...world,
    /** The item's receipt. */
    send: async (options: JsonObject, fields: JsonObject = {}, application?: Application) =>
      (await world.apply({ [type]: options }, [{ type, ...fields }], application)).receipts[0],
    /** The gate's verdict while the agent waits. */
    call: (options: JsonObject, fields: JsonObject = {}) =>
      new Gate(policyOf({ [type]: options }), { run: RUN }).validate({ type, ...fields }, true),
    /** The tool as the agent sees it. */
    tool: (options: JsonObject) => toolsOf(policyOf({ [type]: options }), RUN)[0].definition,
  };
}

/** Matches a receipt with this status, whose reason holds these words. */
export function receipt(status: string, words: string) {
  return { status, reason: expect.stringContaining(words) };
}
