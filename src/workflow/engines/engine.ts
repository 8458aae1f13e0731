import type { EngineReport } from './log.js';

export interface Engine {
  readonly id: string;
  parseLog(text: string): EngineReport;
}
