import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Workers keep their modules between files: GitHub's GraphQL schema and compiled validators are slow to load.
    isolate: false,
    // The default leaves one core idle, which is half of a small runner.
    maxWorkers: '100%',
    globalSetup: 'test/support/global-setup.ts',
    testTimeout: 180_000,
    hookTimeout: 120_000,
  },
});
