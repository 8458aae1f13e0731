/** Draws docs/staged-preview.png: the apply action's summary of examples/triage. It needs Chromium on the PATH. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { render } from '../test/support/render.js';
import { ROOT } from './build.js';

const folder = mkdtempSync(join(tmpdir(), 'safe-outputs-picture-'));
try {
  const [summary, outputs, page] = ['summary.md', 'outputs', 'page.html'].map((name) => join(folder, name));
  for (const file of [summary, outputs]) writeFileSync(file, '');
  execFileSync(process.execPath, [join(ROOT, 'dist/apply.js')], {
    env: {
      INPUT_PATH: join(ROOT, 'examples/triage'),
      INPUT_CONFIG: join(ROOT, 'examples/triage/policy.yml'),
      INPUT_STAGED: 'true',
      GITHUB_REPOSITORY: 'acme/shop',
      GITHUB_WORKFLOW: 'Triage',
      GITHUB_RUN_ID: '500',
      GITHUB_STEP_SUMMARY: summary,
      GITHUB_OUTPUT: outputs,
      RUNNER_TEMP: folder,
    },
  });
  const style = readFileSync(join(ROOT, 'node_modules/github-markdown-css/github-markdown-light.css'), 'utf8');
  const { html } = render(readFileSync(summary, 'utf8'));
  writeFileSync(
    page,
    `<!doctype html><meta charset="utf-8"><style>${style} body.markdown-body { padding: 24px; font-size: 14px }</style>
    <body class="markdown-body">${html}`,
  );
  execFileSync('chromium', [
    ...['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--hide-scrollbars', '--disable-sync'],
    ...['--disable-background-networking', '--disable-component-update', `--user-data-dir=${join(folder, 'profile')}`],
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ...['--window-size=860,1020', `--screenshot=${join(ROOT, 'docs/staged-preview.png')}`, pathToFileURL(page).href],
  ]);
} finally {
  rmSync(folder, { recursive: true });
}
