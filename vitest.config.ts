import { defineConfig } from 'vitest/config';

/** Exhaustive tests, and those that start a process for each step of a workflow. `npm run test:slow` runs them. */
const SLOW = [
  'test/released-interface.test.ts',
  'test/workflows/{run*,launch}.test.ts',
  'test/operations/activate/*.test.ts',
  'test/operations/run-status/*.test.ts',
  'test/operations/past-runs/{recovery,every-type}.test.ts',
  'test/pipeline/apply/faults.test.ts',
  'test/outputs/permissions.test.ts',
  'test/outputs/code/git-histories.test.ts',
  'test/lib/git/exactness.test.ts',
  'test/lib/recording/large-input.test.ts',
  'test/**/*.slow.test.ts',
];

export default defineConfig({
  // The source maps of @actions/workflow-parser name files that it does not ship, and each gives a warning.
  logLevel: 'error',
  test: {
    // Workers keep their modules between files: GitHub's GraphQL schema and compiled validators are slow to load.
    isolate: false,
    // The default leaves one core idle, which is half of a small runner.
    maxWorkers: '100%',
    globalSetup: 'test/support/global-setup.ts',
    // It imports JSON in a way that only a bundler understands.
    server: { deps: { inline: ['@actions/workflow-parser'] } },
    hookTimeout: 120_000,
    coverage: { include: ['src/**'], reporter: ['text-summary', 'html', 'json'] },
    projects: [
      {
        extends: true,
        test: {
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: [...SLOW, 'test/engines/**'],
          testTimeout: 60_000,
        },
      },
      { extends: true, test: { name: 'slow', include: SLOW, testTimeout: 180_000 } },
    ],
  },
});
