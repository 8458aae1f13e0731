import { claude } from './claude.js';
import { codex } from './codex.js';
import { copilot } from './copilot.js';
import { custom } from './custom.js';
import type { Engine } from './engine.js';

export const ENGINES: readonly Engine[] = [claude, codex, copilot, custom];

export function engineById(id: string): Engine | undefined {
  return ENGINES.find((engine) => engine.id === id);
}
