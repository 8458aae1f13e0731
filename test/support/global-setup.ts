import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Makes the folder in which the first test that needs it builds the bundle (see shipped.ts). */
export default function setup() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'safe-outputs-bundle-')));
  process.env.TEST_BUNDLE_FOLDER = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
