/** Enough for a long table with a mention in every row to be read several times. */
const FREE_STEPS = 20_000;
const STEPS_PER_CHARACTER = 2;

/**
 * Bounds the work on one text. A step is about the time it takes to find one block or to read one piece of markup.
 * Steps are counted, not timed, so a text gives the same result on every machine.
 */
export class WorkBudget {
  private left: number;
  private lastReading = 0;

  constructor(length: number) {
    this.left = FREE_STEPS + STEPS_PER_CHARACTER * length;
  }

  /** What is left of a text after a cut must be read again. */
  extend(length: number): void {
    this.left += length;
  }

  spend(steps: number): void {
    this.left -= steps;
    this.lastReading += steps;
  }

  /** Whether another reading like the last one fits. The first always does, so a clean text always passes. */
  startReading(): boolean {
    if (this.lastReading > this.left) return false;
    this.lastReading = 0;
    return true;
  }
}
