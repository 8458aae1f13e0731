/** The version of each engine's package that a lock installs, and that `npm run test:engines` tests. */
export const VERSIONS = {
  '@anthropic-ai/claude-code': '2.1.353',
  '@openai/codex': '0.177.3',
  '@github/copilot': '1.0.102',
} as const;
