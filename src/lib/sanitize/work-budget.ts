/** Enough for a long table with a mention in every row to be read several times. */
const FREE_STEPS = 20_000;
const STEPS_PER_CHARACTER = 2;

/**
 * Bounds the work on one text. A step is about the time it takes to find one block or to read one piece of markup.
 * Steps are counted, not timed, so a text gives the same result on every machine.
 */
export class WorkBudget {
  private left: number;
  private lastPassSteps = 0;

  constructor(length: number) {
    this.left = FREE_STEPS + STEPS_PER_CHARACTER * length;
  }

  /** Adds steps for scanning a truncated text again. */
  extend(length: number): void {
    this.left += length;
  }

  spend(steps: number): void {
    this.left -= steps;
    this.lastPassSteps += steps;
  }

  /**
   * Starts a pass, unless one as costly as the last would exceed the budget. The first is always allowed, so clean text
   * is never refused.
   */
  startPass(): boolean {
    if (this.lastPassSteps > this.left) return false;
    this.lastPassSteps = 0;
    return true;
  }
}
