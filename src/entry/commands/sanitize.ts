import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { runFrom } from '../../lib/run-context/environment.js';
import { type SanitizeOptions, sanitize } from '../../lib/sanitize/index.js';
import { decodeText } from '../../lib/util/decode.js';
import { readTextFile } from '../../lib/util/files.js';
import { isObject, parseJson } from '../../lib/util/json.js';
import { textRules } from '../../pipeline/gate/text-rules.js';
import { printableJson } from '../../pipeline/render/printable.js';
import { loadPolicy } from '../../policy/load.js';
import { type Io, say } from './io.js';
import { type ConfigOption, optionalPolicy, withConfig, withExamples } from './options.js';

/** One row out for each row in, so that they can be compared line by line. */
function sanitizeRows(text: string, rules: SanitizeOptions, io: Io): void {
  for (const [index, line] of text.split('\n').entries()) {
    if (line.trim() === '') continue;
    const row = parseJson(line);
    if (isObject(row) && typeof row.text === 'string') {
      io.stdout.write(`${printableJson(sanitize(row.text, rules))}\n`);
      continue;
    }
    const error = `Line ${index + 1}: a row must be a JSON object such as {"text":"…"}.`;
    io.stdout.write(`${printableJson({ error })}\n`);
    say(io, error);
    io.fail();
  }
}

async function run(path: string, options: ConfigOption & { jsonl?: boolean }, io: Io): Promise<void> {
  const { settings } = optionalPolicy(options, io) ?? loadPolicy('{}');
  const run = runFrom(io.env);
  const rules = textRules(settings, { run, repo: run.repo });
  const text = path === '-' ? decodeText(await buffer(io.stdin)).text : readTextFile(path, 'text');
  if (options.jsonl) return sanitizeRows(text, rules, io);
  const result = sanitize(text, rules);
  io.stdout.write(result.text);
  for (const { reason, detail } of result.edits) say(io, `${reason}: ${detail}`);
}

export function define(command: Command, io: Io): void {
  withConfig(command)
    .summary('remove secrets and unsafe content from a text')
    .description(
      'Prints a Markdown text as it would be posted, after secrets, mentions, blocked links and other unsafe content are made harmless. Each change is listed on standard error.',
    )
    .argument('[file]', 'the file with the text, or - for standard input', '-')
    .option('--jsonl', 'read one JSON object {"text"} per line, and print {"text", "edits"} for each')
    .action((path: string, options) => run(path, options, io));
  withExamples(command, "echo 'Thanks, @octocat. Fixes #12' | safe-outputs sanitize");
}
