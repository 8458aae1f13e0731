#!/usr/bin/env node
import { interruption } from './support/interruption.js';

// `safe-outputs … | head` closes the pipe early, which is no reason to stop an apply halfway.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const args = process.argv.slice(2);
const records = ['serve', 'emit', 'ingest'].includes(args[0] ?? '');
const { runCli } = await (records ? import('./commands/recording-commands.js') : import('./commands/all-commands.js'));
const code = await runCli(args, {
  env: process.env,
  cwd: process.cwd(),
  get stdin() {
    return process.stdin;
  },
  stdout: process.stdout,
  get stderr() {
    return process.stderr;
  },
  interruption,
  fail() {
    process.exitCode = 1;
  },
});
if (code !== 0) process.exitCode = code;
