import { defineConfig } from 'vitest/config';

/** For `npm run test:engines`, which makes the network namespace. */
export default defineConfig({
  test: {
    include: ['test/engines/**/*.test.ts'],
    globalSetup: ['test/engines/require-isolation.ts', 'test/support/global-setup.ts'],
    isolate: false,
    // It imports JSON in a way that only a bundler understands.
    server: { deps: { inline: ['@actions/workflow-parser'] } },
    // An engine keeps more than one core busy while it starts.
    maxWorkers: 1,
    testTimeout: 180_000,
    hookTimeout: 120_000,
  },
});
