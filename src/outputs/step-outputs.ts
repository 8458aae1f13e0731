import type { StepOutput } from './definition.js';
import { hasLanded, type Receipt } from './receipt.js';

/** A step output from the first item of the type that is on GitHub as it was asked for. */
export function fromFirst(description: string, pick: (receipt: Receipt) => unknown): StepOutput {
  return {
    description,
    value(receipts) {
      const first = receipts.find((receipt) => hasLanded(receipt) && !receipt.fallback);
      const value = first && pick(first);
      return typeof value === 'string' || typeof value === 'number' ? value : undefined;
    },
  };
}
