import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findProgram } from '../../src/workflows/runner/sandbox/paths.js';
import { scratch } from '../support/scratch.js';
import { scriptedModel } from '../support/scripted-model.js';
import { FORMS, listening, sh, site } from './sandboxed.js';

const SECRET = 'made-up-secret-7c2e91';

/** The folders of a runner, with a made-up secret wherever a real one has some. */
function runner() {
  const top = scratch({
    'home/.docker/config.json': SECRET,
    'runner/.credentials': SECRET,
    'runner/_diag/Worker.log': SECRET,
    'runner/_work/_temp/step.sh': SECRET,
    'runner/_work/_temp/commands/env': '',
    'runner/_work/_temp/commands/output': '',
    'runner/_work/_temp/commands/summary': '',
    'runner/_work/_actions/other/index.js': '',
    'runner/_work/shop/README.md': 'Shop\n',
    'elsewhere/file': '',
  });
  const [temp, workspace] = ['_temp', 'shop'].map((name) => join(top, 'runner/_work', name));
  sh(workspace, 'git init -q -b main && git add -A && git commit -q -m First');
  const env: Record<string, string> = {
    PATH: process.env.PATH ?? '',
    HOME: join(top, 'home'),
    RUNNER_TEMP: temp,
    GITHUB_WORKSPACE: workspace,
    GITHUB_ENV: join(temp, 'commands/env'),
    GITHUB_OUTPUT: join(temp, 'commands/output'),
    GITHUB_STEP_SUMMARY: join(temp, 'commands/summary'),
  };
  const read = (path: string) => readFileSync(path.startsWith('/') ? path : join(workspace, path), 'utf8');
  return { top, temp, workspace, env, read };
}

type Runner = ReturnType<typeof runner>;
type Inputs = Record<string, string>;

describe.each([
  { form: 'bundle', prefix: [] },
  // The tests themselves run as root, for which the sandbox is built differently.
  { form: 'installed package', prefix: ['unshare', '--user', '--map-user=1000', '--map-group=1000'] },
] as const)('the run action of the $form', ({ form, prefix }) => {
  async function act(
    on: Runner,
    inputs: Inputs,
    { dist, started }: { dist?: string; started?(child: ChildProcess): void } = {},
  ) {
    const given = Object.entries({ config: 'create-issue:', ...inputs }).map(([name, value]) => [
      `INPUT_${name.toUpperCase()}`,
      value,
    ]);
    const [program, ...args] = [...prefix, process.execPath, join(dist ?? (await FORMS[form]()), 'run.js')];
    const child = spawn(program, args, { cwd: on.workspace, env: { ...on.env, ...Object.fromEntries(given) } });
    started?.(child);
    const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    return { code, log: stdout + stderr, summary: on.read(on.env.GITHUB_STEP_SUMMARY) };
  }

  /** `attempt` says whether the agent got what it should not. It must get it without the sandbox, and not with it. */
  function prevents(
    name: string,
    attempt: (on: Runner, run: (command: string, inputs?: Inputs) => Promise<string>) => Promise<boolean>,
  ) {
    test(`prevents ${name}`, async () => {
      for (const sandbox of [false, true]) {
        const on = runner();
        const succeeded = await attempt(on, async (command, inputs) => {
          const { code, log } = await act(on, {
            command: `set +e; ${command}\necho finished; :`,
            sandbox: String(sandbox),
            ...inputs,
          });
          expect({ code, log }).toEqual({ code: 0, log: expect.stringContaining('finished\n') });
          return log;
        });
        expect(succeeded, `with sandbox: ${sandbox}`).toBe(!sandbox);
      }
    });
  }

  describe('network', () => {
    const reaching = (name: string, curl: string, network: (address: string) => object, host?: string) =>
      prevents(name, async (_on, run) => {
        const { url, address, requests } = await site(host);
        await run(`${curl} -s -m 10 ${url}`, { network: JSON.stringify(network(address)) });
        return requests.length > 0;
      });
    reaching('a request with no host allowed', 'curl', () => ({}));
    reaching('a request to another host', 'curl', () => ({ allowed: ['127.0.0.3'] }));
    reaching('a request to another port', 'curl', () => ({ allowed: ['127.0.0.2:1'] }));
    reaching('a request to a blocked host', 'curl', (address) => ({ allowed: ['127.0.0.2'], blocked: [address] }));
    reaching('a request past the proxy', "curl --noproxy '*'", () => ({ allowed: ['127.0.0.2'] }));
    reaching("a request to the machine's loopback", 'curl', () => ({ allowed: ['local'] }), '127.0.0.1');
    reaching("a request to the machine's loopback through the proxy", "curl --noproxy ''", () => ({}), '127.0.0.1');

    test('reaches allowed hosts, services and its own servers, and lists what it refused', async () => {
      const [allowed, local, refused, blocked] = await Promise.all([site(), site('127.0.0.1'), site(), site()]);
      // Like a database, it speaks first, and its client knows no proxy.
      const service = await listening(createServer((socket) => socket.end('greeting\n')));
      const own = `require('http').createServer((_, r) => r.end('own')).listen(4567, () => require('child_process').exec('curl -s localhost:4567', (_, out) => { console.log('got', out); process.exit() }))`;
      const { code, log, summary } = await act(runner(), {
        command: `for url in ${[allowed, local, refused, blocked].map(({ url }) => url).join(' ')}; do curl -s $url; done; echo
          cat </dev/tcp/127.0.0.1/${service}; node -e "${own}"`,
        network: JSON.stringify({
          allowed: [allowed.address, local.address, blocked.address],
          blocked: [blocked.address],
        }),
        ports: String(service),
      });
      expect({ code, log }).toEqual({ code: 0, log: expect.stringContaining('greeting\ngot own\n') });
      expect([allowed, local, refused, blocked].map(({ requests }) => requests.length)).toEqual([1, 1, 0, 0]);
      expect(summary).toContain(`Add \`- ${refused.address}\` under \`network.allowed\`.`);
      expect(summary).toContain(`\`network.blocked\` covers it, with \`${blocked.address}\`.`);
    });

    test("reaches the machine's npm mirror, and not one that the checkout names", async () => {
      const [on, mirror, planted] = [runner(), await site(), await site()];
      writeFileSync(
        join(on.env.HOME, '.npmrc'),
        `registry=${mirror.url}/\n//${mirror.address}/:_authToken=${SECRET}\n`,
      );
      writeFileSync(join(on.workspace, '.npmrc'), `@shop:registry=${planted.url}/\n`);
      const command = `npm ping; curl -s ${planted.url}; env`;
      const { log } = await act(on, { command: `set +e; ${command}`, network: 'allowed: [node]' });
      expect(mirror.requests.join()).toContain('/-/ping');
      expect(planted.requests).toEqual([]);
      expect(log).not.toContain(SECRET);
    });
  });

  describe('secrets', () => {
    const reveals = (log: string) => log.includes(Buffer.from(SECRET).toString('hex'));
    // The action redacts what it knows to be a secret, so the agent prints in hex.
    const HEX = "| od -An -v -tx1 | tr -d ' \\n'; echo";

    prevents('reading a variable that the author did not name', async (on, run) => {
      Object.assign(on.env, { DEPLOY_TOKEN: SECRET, COLOUR: 'named-value' });
      const log = await run(`echo "$COLOUR"; env ${HEX}`, { env: 'COLOUR' });
      expect(log).toContain('named-value');
      return reveals(log);
    });

    prevents("reading another process's environment", async (_on, run) => {
      const other = spawn('sleep', ['600'], { env: { PATH: process.env.PATH, SECRET } });
      onTestFinished(() => void other.kill());
      // Another user could not read it anyway, but could see that the process is there.
      const log = await run(`cat /proc/${other.pid}/environ ${HEX}; tr '\\0' ' ' < /proc/${other.pid}/cmdline`);
      return reveals(log) || log.includes('sleep 600');
    });

    for (const file of [
      'home/.docker/config.json',
      'runner/.credentials',
      'runner/_diag/Worker.log',
      'runner/_work/_temp/step.sh',
    ]) {
      prevents(`reading ${file}`, async (on, run) => reveals(await run(`cat ${on.top}/${file} ${HEX}`)));
    }

    prevents('reading the token that a checkout stored', async (on, run) => {
      sh(on.workspace, `git config http.https://example.com/.extraheader "AUTHORIZATION: basic ${SECRET}"`);
      sh(on.workspace, `git remote add origin https://x-access-token:${SECRET}@example.com/acme/shop`);
      const log = await run(`cat .git/config ${HEX}; git log --format=%s`);
      expect(log).toContain('First');
      expect(on.read('.git/config')).toContain(SECRET);
      return reveals(log);
    });

    prevents("reading the model's key, which the model still gets", async (on, run) => {
      const model = await scriptedModel([], { key: SECRET });
      Object.assign(on.env, { ANTHROPIC_API_KEY: SECRET, ANTHROPIC_BASE_URL: model.url });
      const call = `curl -s -o /dev/null -H "x-api-key: $ANTHROPIC_API_KEY" -d '{"model":"m"}' $ANTHROPIC_BASE_URL/v1/messages`;
      const log = await run(`${call}; env ${HEX}; true`, { engine: 'claude', prompt: 'Hello.' });
      expect(model.requests.map(({ headers }) => headers['x-api-key'])).toEqual([SECRET]);
      return reveals(log);
    });

    prevents("reading an MCP server's secret", async (on, run) => {
      const serve = [join(await FORMS[form](), 'cli.js'), 'serve', '--dir', join(on.top, 'elsewhere')];
      const server = {
        command: process.execPath,
        args: serve,
        env: { API_TOKEN: SECRET, SAFE_OUTPUTS_CONFIG: 'noop:' },
      };
      const log = await run(
        `grep -o '"tracker"' $GH_AW_MCP_CONFIG; (env; find ${on.temp} -name '*.json' -exec cat {} +) ${HEX}`,
        {
          'mcp-servers': JSON.stringify({ tracker: server }),
        },
      );
      expect(log).toContain('"tracker"');
      return reveals(log);
    });
  });

  describe('files', () => {
    const changing = (name: string, file: (on: Runner) => string, setUp = '') =>
      prevents(`changing ${name}`, async (on, run) => {
        sh(on.workspace, setUp);
        const path = file(on).replace(/^(?!\/)/, `${on.workspace}/`);
        await run(
          `mkdir -p ${dirname(path)}; echo '# planted' >> ${path} || { rm -f ${path}; echo '# planted' > ${path}; }`,
        );
        return existsSync(path) && on.read(path).includes('planted');
      });
    const SUBMODULE = `git init -q ../lib && git -C ../lib commit -q --allow-empty -m Lib
      git -c protocol.file.allow=always submodule -q add "$PWD/../lib" a/b/c/d/lib`;
    const WORKTREE = 'mv ../shop ../main && git -C ../main worktree add -q ../shop';

    changing('a file elsewhere', ({ top }) => `${top}/elsewhere/file`);
    changing('the home', ({ env }) => `${env.HOME}/.bashrc`);
    changing("the runner's command files", ({ env }) => env.GITHUB_ENV);
    changing('an action', ({ top }) => `${top}/runner/_work/_actions/other/index.js`);
    changing('a hook', () => '.git/hooks/pre-commit');
    changing('a hook, where git made no folder for them', () => '.git/hooks/pre-commit', 'rm -r .git/hooks');
    changing('a hook in core.hooksPath', () => '.husky/_/pre-commit', 'git config core.hooksPath .husky/_');
    changing("git's configuration", () => '.git/config');
    changing('a file that it includes', () => 'more.cfg', 'touch more.cfg && git config include.path ../more.cfg');
    changing(
      'the configuration of a sparse checkout',
      () => '.git/config.worktree',
      'git config extensions.worktreeConfig true',
    );
    changing('a missing file that it includes', () => 'more.cfg', 'git config include.path ../more.cfg');
    changing('where git looks for its configuration', () => '.git/commondir');
    changing('the configuration of a second checkout', () => 'repos/other/.git/config', 'git init -q repos/other');
    changing("a submodule's configuration", () => '.git/modules/a/b/c/d/lib/config', SUBMODULE);
    changing("a submodule's hook", () => '.git/modules/a/b/c/d/lib/hooks/pre-commit', SUBMODULE);
    changing("a submodule's .git file", () => 'a/b/c/d/lib/.git', SUBMODULE);
    changing("a worktree's .git file", () => '.git', WORKTREE);
    changing("a worktree's hook", () => '../main/.git/hooks/pre-commit', WORKTREE);

    prevents('changing our own code', async (_on, run) => {
      const log = await run(`test -w ${await FORMS[form]()}/cli.js && echo writable`);
      return log.includes('writable');
    });

    prevents('replacing the .git folder', async (on, run) => {
      await run('mv .git moved');
      return existsSync(join(on.workspace, 'moved/config'));
    });

    // With this flag, the kernel ignores the setuid bit, on which sudo depends.
    prevents('gaining privileges', async (_on, run) => /NoNewPrivs:\s+0/.test(await run('cat /proc/self/status')));

    prevents("connecting to a Unix socket, such as Docker's", async (on, run) => {
      const socket = join(on.top, 'elsewhere/d.sock');
      let connections = 0;
      const server = createServer((client) => client.end(String(++connections))).listen(socket);
      onTestFinished(() => void server.close());
      expect(await run(`test -S ${socket} && echo present; socat -u UNIX-CONNECT:${socket} -`)).toContain('present');
      return connections > 0;
    });

    test.runIf(prefix.length === 0)("cannot write the kernel's settings, even as root", async () => {
      const { log } = await act(runner(), { command: 'test -w /proc/sys/kernel/core_pattern || echo read-only' });
      expect(log).toContain('read-only');
    });

    test.each([
      ['a clone', ''],
      ['a worktree', WORKTREE],
    ])('commits and merges in %s, with no placeholder, and writes to its own folders', async (_name, setUp) => {
      const on = runner();
      sh(on.workspace, setUp);
      const { code, log } = await act(on, {
        command: `git checkout -q -b topic; echo a > a.txt; git add -A; git commit -q -m A
          git checkout -q -; echo b > b.txt; git add -A; git commit -q -m B; git merge -q --no-edit topic
          for folder in $HOME $TMPDIR /tmp/gh-aw; do rm "$(mktemp -p $folder)"; done`,
      });
      expect(code, log).toBe(0);
      expect(sh(on.workspace, 'git ls-files; git status --porcelain --ignored')).toBe('README.md\na.txt\nb.txt\n');
      expect(sh(on.workspace, 'git rev-list --merges --count HEAD')).toBe('1\n');
    });
  });

  test('a command has its input, its exit code, and all of its output', async () => {
    const command = 'head -1 /dev/stdin > /dev/stderr; seq 50000 > /dev/stdout; sleep 100 & exit 7';
    const { log } = await act(runner(), { command, prompt: 'The prompt.' });
    for (const part of ['The prompt.\n', '\n50000\n', 'exit code 7']) expect(log.includes(part), part).toBe(true);
  });

  describe('fails closed', () => {
    async function refusal(on: Runner, inputs: Inputs = {}, dist?: string) {
      const { code, log } = await act(on, { command: 'touch ran', ...inputs }, { dist });
      expect({ code, ran: existsSync(join(on.workspace, 'ran')) }).toEqual({ code: 1, ran: false });
      return log;
    }

    /** A search path with only the programs that a run needs, less one. */
    function pathWithout(missing: string): string {
      const bin = scratch();
      for (const name of ['bash', 'bwrap', 'socat', 'rg', 'git', 'which', 'unshare'].filter((one) => one !== missing)) {
        symlinkSync(findProgram(name, process.env.PATH) ?? '', join(bin, name));
      }
      return bin;
    }

    test.each([
      ['bwrap', 'bubblewrap'],
      ['socat', 'socat'],
      ['rg', 'ripgrep'],
    ])('without %s', async (program, name) => {
      const on = runner();
      on.env.PATH = pathWithout(program);
      expect(await refusal(on)).toContain(`run "sudo apt-get install ${name}"`);
    });

    test('without the program that blocks Unix sockets', async () => {
      const dist = join(scratch(), 'dist');
      cpSync(await FORMS[form](), dist, { recursive: true });
      rmSync(join(dist, 'vendor/seccomp'), { recursive: true });
      expect(await refusal(runner(), {}, dist)).toContain('apply-seccomp, which is missing');
    });

    test('when bubblewrap passes the check and fails at the start', async () => {
      const on = runner();
      on.env.PATH = pathWithout('bwrap');
      writeFileSync(
        join(on.env.PATH, 'bwrap'),
        '#!/bin/sh\ncase "$*" in *--die-with-parent*) echo "bwrap: no" >&2; exit 1; esac\n',
      );
      chmodSync(join(on.env.PATH, 'bwrap'), 0o755);
      expect(await refusal(on)).toContain('The sandbox could not start, so the agent did not run: bwrap: no');
    });

    test('when a path cannot be protected', async () => {
      const on = runner();
      sh(on.workspace, 'git init -q "[id]"');
      expect(await refusal(on)).toContain('cannot protect a path with *, ?, [ or ] in it');
    });

    test.each(['outputs.jsonl', 'own/items.jsonl'])('when SAFE_OUTPUTS names %s in RUNNER_TEMP', async (name) => {
      const on = runner();
      on.env.SAFE_OUTPUTS = join(on.temp, name);
      expect(await refusal(on)).toContain('in a folder of its own');
    });

    test('when a port cannot be forwarded', async () => {
      expect(await refusal(runner(), { ports: '80' })).toContain('port 80 of this machine cannot appear inside');
    });

    /** The agent records an item, and leaves a process that is in no group of its own tree and that holds a lock. */
    const LINGERING = `safe-outputs emit create-issue --title Kept --body 'It was recorded in time.'
      (setsid flock held sh -c 'trap "" TERM; touch locked; exec sleep 100' >/dev/null 2>&1 &)
      until test -e locked; do sleep 0.05; done; echo waiting; sleep 100`;

    function expectEndedAndKept(on: Runner) {
      sh(on.workspace, 'test -e locked; flock --wait 20 held true');
      expect(sh(on.temp, 'cat */recording/*.jsonl')).toContain('"title":"Kept"');
    }

    test('a time-out ends the whole tree, and keeps the recording', async () => {
      const on = runner();
      const { code, log } = await act(on, { command: LINGERING, 'timeout-minutes': '0.2' });
      expect({ code, log }).toEqual({ code: 1, log: expect.stringContaining('The agent timed out') });
      expectEndedAndKept(on);
    });

    test.each(['SIGINT', 'SIGTERM'] as const)('so does %s', async (signal) => {
      const on = runner();
      const started = (child: ChildProcess) => {
        const watch = setInterval(
          () => existsSync(join(on.workspace, 'locked')) && !child.killed && child.kill(signal),
          50,
        );
        onTestFinished(() => clearInterval(watch));
      };
      const { code, log } = await act(on, { command: LINGERING }, { started });
      expect({ code, log }).toEqual({ code: 1, log: expect.stringContaining('The agent was stopped') });
      expectEndedAndKept(on);
    });
  });
});
