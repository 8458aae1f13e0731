import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { workflowCommands } from '../../support/run-action.js';
import { scratch } from '../../support/scratch.js';
import { project, standIn, workflow } from './project.js';

const NOTES = workflow({ notes: standIn('paged', { allowed: ['search', 'serach_all'] }) });

describe('mcp inspect', () => {
  it('shows every tool of every server, ours included, and leaves nothing behind', async () => {
    const { mcp, temp } = project({ triage: NOTES });
    const { code, stdout, stderr } = await mcp(['inspect', 'triage']);
    expect(code).toBe(0);
    expect(stdout).toMatch(/^safe-outputs \(safe-outputs [\d.]+\): 6 tools, 6 allowed\n/);
    expect(stdout).toContain('  add_comment: allowed\n');
    expect(stdout.slice(stdout.indexOf('notes ('))).toBe(`notes (notes 1.2): 2 tools, 1 allowed

  search: allowed
    Finds notes.
    Newest first.
    - query: string  What to look for
    - tags?: ("a" | "b")[]
    - limit?: integer | null

  erase: not allowed
    Erases a note.
`);
    expect(stderr).toMatch(/^Starting safe-outputs: .* serve --config .*\nStarting notes: .*stand-in\.mjs'? paged\n/);
    expect(stderr).toContain('warning: The workflow allows "serach_all", which notes does not offer.');
    expect(readdirSync(temp)).toEqual([]);
  });

  it("prints one tool's JSON Schema, and suggests a name for one that no server has", async () => {
    const { mcp } = project({ triage: NOTES });
    const { stdout } = await mcp(['inspect', 'triage', '--tool', 'search']);
    expect(stdout).not.toMatch(/erase|safe-outputs/);
    expect(JSON.parse(stdout.slice(stdout.indexOf('{')))).toMatchObject({ type: 'object', required: ['query'] });
    const missed = await mcp(['inspect', 'triage', '--server', 'notes', '--tool', 'erasee']);
    expect(missed).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('Did you mean "erase"?') });
  });

  it("takes a path, and starts the servers at that repository's root", async () => {
    const { mcp, root, started } = project({ triage: NOTES });
    const { code } = await mcp(['inspect', join(root, '.github/workflows/triage.md')], { cwd: scratch() });
    expect([code, started().length]).toEqual([0, 1]);
  });

  it('lists the workflows and starts nothing, when several fit', async () => {
    const { mcp, started } = project({ a: NOTES, b: workflow(), broken: '---\non: issues\nnonsense: 1\n---\nHi' });
    const { code, stdout, stderr } = await mcp(['inspect']);
    expect([code, stdout, started()]).toEqual([0, 'a: safe-outputs, notes\nb: safe-outputs\n', []]);
    expect(stderr).toMatch(/warning: .*broken\.md:3:1/);
  });

  it("keeps a server's text as text, and without the secret that it echoes", async () => {
    const env = { KEY: '${{ secrets.NOTES_KEY }}' };
    const { mcp } = project({ triage: workflow({ a: standIn('rude', { env }), b: standIn('crash', { env }) }) });
    for (const args of [['inspect'], ['list-tools', 'a']]) {
      const { stdout, stderr } = await mcp(args, { env: { NOTES_KEY: 'open-sesame' } });
      expect(stdout).toContain('a\\u001b[2J');
      expect(workflowCommands(stdout + stderr)).toEqual([]);
      for (const raw of ['\u001b', '\r', '\u202e', 'open-sesame']) expect(stdout + stderr).not.toContain(raw);
    }
  });

  it.each([
    [['inspect', 'nothing'], 'There is no Markdown workflow nothing.'],
    [['inspect', 'triage', '--server', 'note'], 'has no server "note". Choose safe-outputs or notes.'],
    [['list-tools', 'note'], 'No workflow has the server "note". Did you mean "notes"?'],
    [['list-tools', 'constructor', 'triage'], 'has no server "constructor"'],
    [['inspect', '--timeout', 'soon'], '--timeout takes seconds'],
    [['list-tools'], "missing required argument 'server'"],
  ])('refuses %j before it starts anything', async (args, message) => {
    const { mcp, started } = project({ triage: NOTES });
    expect(await mcp(args)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
    expect(started()).toEqual([]);
  });
});

describe('mcp list-tools', () => {
  it('gives a line to each tool, and finds the one workflow that has the server', async () => {
    const { mcp } = project({ a: workflow(), b: NOTES });
    const { code, stdout, stderr } = await mcp(['list-tools', 'notes']);
    expect([code, stdout]).toEqual([
      0,
      `notes (notes 1.2): 2 tools, 1 allowed
  allowed      search(query: string, tags?: ("a" | "b")[], limit?: integer | null)
  not allowed  erase()
`,
    ]);
    expect(stderr).not.toContain('safe-outputs');
  });

  it('lists the tools of a policy that holds expressions', async () => {
    const policy = { 'create-issue': { max: '${{ inputs.max }}' }, 'github-token': '${{ secrets.BOT }}' };
    const { mcp } = project({ triage: workflow({}, { 'safe-outputs': policy }) });
    const { code, stdout } = await mcp(['list-tools', 'safe-outputs']);
    expect([code, stdout]).toEqual([0, expect.stringContaining('allowed      create_issue(title: string')]);
  });
});

describe('the values of expressions', () => {
  it('come from variables of the same names, and are never printed', async () => {
    const env = {
      KEY: '${{ secrets.UNSET || secrets.notes_key }}',
      REGION: "${{ vars.REGION || 'a||b' }}",
      SHARED: '${{ env.SHARED }}',
      MISSING: '${{ secrets.MISSING }}',
      LATE: '${{ inputs.a && inputs.b || inputs.c }}',
      TOKEN: '${{ github.token }}',
    };
    const server = standIn('paged', { env });
    server.args.push('--key=${{ secrets.NOTES_KEY }}');
    const { mcp, started } = project({
      triage: workflow({ notes: server }, { env: { SHARED: 'x-${{ vars.TEAM }}' } }),
    });
    const given = { NOTES_KEY: 'open-sesame', TEAM: 'core', UNRELATED: 'private' };
    const { code, stderr } = await mcp(['list-tools', 'notes'], { env: given });
    expect(code).toBe(0);
    expect(started()).toMatchObject([
      {
        args: ['--key=open-sesame'],
        env: { KEY: 'open-sesame', REGION: 'a||b', SHARED: 'x-core', MISSING: '', TOKEN: '' },
      },
    ]);
    expect(Object.keys(started()[0].env)).not.toContain('UNRELATED');
    expect(stderr).toContain('${{ secrets.MISSING }} is left empty. Set MISSING to fill it in.');
    expect(stderr).toContain('${{ inputs.a && inputs.b || inputs.c }} is left empty. Only a runner can evaluate it.');
    expect(stderr).toMatch(/Starting notes, with your NOTES_KEY and TEAM: .* '--key=\$\{\{ secrets.NOTES_KEY \}\}'\n/);
    expect(stderr).not.toContain('open-sesame');
  });

  it.each([
    [{}, 'signed-in-token'],
    [{ GH_TOKEN: 'given-token' }, 'given-token'],
  ])("give GitHub's server the user's token, through Docker's environment", async (env, token) => {
    const { mcp, started } = project({ triage: workflow({}, { tools: { github: { allowed: ['search'] } } }) });
    const { stdout, stderr } = await mcp(['list-tools', 'github', 'triage'], { env });
    expect(stdout).toContain('2 tools, 1 allowed');
    expect(stderr).toMatch(/^Starting github, with your GITHUB_TOKEN: docker run -i --rm .*github-mcp-server:\S+\n$/);
    const [docker] = started();
    expect(docker.env).toMatchObject({ GITHUB_PERSONAL_ACCESS_TOKEN: token, GITHUB_READ_ONLY: '1' });
    expect(docker.args.join(' ') + stderr).not.toContain(token);
  });
});
