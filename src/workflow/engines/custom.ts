import type { Engine } from './engine.js';

export const custom: Engine = { id: 'custom', parseLog: () => ({}) };
