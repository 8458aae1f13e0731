import { readFileSync } from 'node:fs';

/** Stops the run unless the engines can reach nothing but the tests' own servers. */
export default function requireIsolation() {
  // Unlike os.networkInterfaces(), this file also lists the interfaces that are down.
  const names = readFileSync('/proc/self/net/dev', 'utf8').match(/[^\s:]+(?=:)/g) ?? [];
  if (names.join() !== 'lo')
    throw new Error(
      `These tests need a network with only loopback, not ${names.join(', ')}. Use "npm run test:engines".`,
    );
  if (!process.env.TEST_ENGINES_DIR) throw new Error('These tests need their own engines. Use "npm run test:engines".');
}
