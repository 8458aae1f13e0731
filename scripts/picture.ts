/** Draws docs/staged-preview.png: the apply action's summary for the README's Markdown workflow. It needs Chromium on the PATH. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { render } from '../test/support/render.js';
import { ROOT } from './build.js';

const WORKFLOW = /```markdown workflow\n(.*?)```/s.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))?.[1] ?? '';
const ITEMS = [
  { type: 'add-labels', labels: ['bug'] },
  {
    type: 'add-comment',
    body: [
      'The cause is in `src/cart.js`, which rounds each line before it adds them up:',
      '```js\nconst total = (lines) => sum(lines.map(round));\n```',
      '@acme/everyone, please confirm at https://phish.example/login',
    ].join('\n\n'),
  },
];
const FILES = {
  'summary.md': '',
  outputs: '',
  'triage.md': WORKFLOW,
  'event.json': JSON.stringify({ action: 'opened', issue: { number: 12 } }),
  'outputs.jsonl': ITEMS.map((item) => `${JSON.stringify(item)}\n`).join(''),
};

const folder = mkdtempSync(join(tmpdir(), 'safe-outputs-picture-'));
try {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  const [summary, page] = [join(folder, 'summary.md'), join(folder, 'page.html')];
  execFileSync(process.execPath, [join(ROOT, 'dist/apply.js')], {
    env: {
      INPUT_PATH: folder,
      INPUT_CONFIG: join(folder, 'triage.md'),
      GITHUB_EVENT_NAME: 'issues',
      GITHUB_EVENT_PATH: join(folder, 'event.json'),
      GITHUB_REPOSITORY: 'acme/shop',
      GITHUB_WORKFLOW: 'Triage',
      GITHUB_RUN_ID: '500',
      GITHUB_STEP_SUMMARY: summary,
      GITHUB_OUTPUT: join(folder, 'outputs'),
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
    ...['--window-size=860,630', `--screenshot=${join(ROOT, 'docs/staged-preview.png')}`, pathToFileURL(page).href],
  ]);
} finally {
  rmSync(folder, { recursive: true });
}
