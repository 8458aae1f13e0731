import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import { scratch } from '../../support/scratch.js';
import { type Launch, NODE, runCli } from '../../support/shipped.js';

const STAND_IN = fileURLToPath(new URL('stand-in.mjs', import.meta.url));

export function standIn(mode: string, more: object = {}) {
  return { command: NODE, args: [STAND_IN, mode], ...more };
}

export function workflow(servers: object = {}, more: object = {}): string {
  const frontmatter = { on: 'issues', tools: { github: false }, 'safe-outputs': { 'add-comment': null } };
  return `---\n${stringify({ ...frontmatter, 'mcp-servers': servers, ...more })}---\n\nHelp.\n`;
}

/** A repository with these workflows, on a machine whose `docker` and `gh` are stand-ins. */
export function project(workflows: Record<string, string>) {
  const root = scratch(
    Object.fromEntries(Object.entries(workflows).map(([name, text]) => [`.github/workflows/${name}.md`, text])),
  );
  const bin = scratch({
    docker: `#!/bin/sh\nexec '${NODE}' '${STAND_IN}' docker "$@"\n`,
    gh: '#!/bin/sh\necho signed-in-token\n',
  });
  for (const name of ['docker', 'gh']) chmodSync(join(bin, name), 0o755);
  const temp = scratch();
  const log = join(root, 'started.jsonl');
  return {
    root,
    temp,
    mcp: (args: string[], { env, ...launch }: Launch = {}) =>
      runCli(['mcp', ...args], {
        cwd: root,
        ...launch,
        env: { PATH: bin + delimiter + process.env.PATH, TMPDIR: temp, ...env },
      }),
    started: (): { pid: number; mode: string; args: string[]; env: Record<string, string> }[] =>
      (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []).map((line) => JSON.parse(line)),
  };
}
