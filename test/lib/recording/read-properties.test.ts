import fc from 'fast-check';
import { it } from 'vitest';
import { READER_PROPERTIES } from './read-properties.js';

it.each(Object.entries(READER_PROPERTIES))('%s', (_, property) => fc.assert(property, { seed: 1, numRuns: 300 }));
