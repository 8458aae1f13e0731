import { matchesOf, type Range, REDACTED } from './edits.js';
import { findValues, findWithDecoding, INVISIBLE } from './known-secrets.js';

interface FoundSecret {
  kind: string;
  index: number;
  length: number;
}

const KEY_LINE = '(?:[A-Z0-9]+ ){0,3}PRIVATE KEY(?: BLOCK)?-----';
/** What separates the lines of a key in a file, a quote, a JSON string or a row of string literals. */
const KEY_GAP = String.raw`(?:[\s>"',+]|\\[rn]){0,40}`;
const KEY_HEADERS = String.raw`(?:(?:Proc-Type|DEK-Info|Version|Comment): [^\r\n\\]{1,100}${KEY_GAP}){0,4}`;
const KEY_END = String.raw`(?:[A-Za-z0-9+/=\s>"',\\]{0,200}?-----END ${KEY_LINE})?`;
const ASSIGNED = `["']? {0,20}[=:] {0,20}["']?`;
const AWS_SECRET_LENGTH = 40;

/** Each pattern has a fixed prefix and a long random part, so that code and prose almost never match. */
const TOKEN_FORMATS: readonly (readonly [kind: string, prefix: string, rest: string])[] = [
  ['GitHub token', 'gh[pousr]_', String.raw`(?:[A-Za-z0-9]{36,}|\d+_eyJ[\w-]{1,200}\.[\w-]+\.[\w-]+)`],
  ['GitHub token', 'github_pat_', String.raw`[A-Za-z0-9]{22}\w{50,}`],
  ['GitLab token', 'glpat-', String.raw`[\w-]{20,}`],
  ['AWS access key', 'A[KS]IA', '[A-Z0-9]{16}(?![A-Za-z0-9])'],
  [
    'AWS secret key',
    '[Ss](?:ecret|ECRET)[_A]',
    `(?:access_key|ACCESS_KEY|ccessKey)${ASSIGNED}[A-Za-z0-9/+]{40}(?![A-Za-z0-9/+])`,
  ],
  ['Google API key', 'AIza', String.raw`[\w-]{35,}`],
  ['Google token', String.raw`ya29\.`, String.raw`(?:c\.)?[\w-]{30,}`],
  ['Google client secret', 'GOCSPX-', String.raw`[\w-]{28,}`],
  ['Azure storage key', 'AccountKey=', '[A-Za-z0-9+/]{86}=='],
  ['Anthropic key', 'sk-ant-', String.raw`[\w-]{32,}`],
  ['OpenAI key', 'sk-', String.raw`(?:(?:proj|svcacct|admin|or-v1)-[\w-]{40,}|[A-Za-z0-9]{32,})`],
  ['Hugging Face token', 'hf_', '[A-Za-z0-9]{34,}'],
  ['Groq key', 'gsk_', '[A-Za-z0-9]{48,}'],
  ['xAI key', 'xai-', '[A-Za-z0-9]{80,}'],
  ['Perplexity key', 'pplx-', '[A-Za-z0-9]{48,}'],
  ['DigitalOcean token', 'do[opr]_v1_', '[a-f0-9]{64}'],
  ['npm token', 'npm_', '[A-Za-z0-9]{36,}'],
  ['PyPI token', 'pypi-AgE', String.raw`[\w-]{50,}`],
  ['Slack token', 'xox[abeprs]-', String.raw`\d{8,}-[A-Za-z0-9-]{20,}`],
  ['Stripe key', '[sr]k_live_', '[A-Za-z0-9]{24,}'],
  [
    'private key',
    '-----BEGIN ',
    `${KEY_LINE}${KEY_GAP}${KEY_HEADERS}[A-Za-z0-9+/=]{16,}(?:${KEY_GAP}[A-Za-z0-9+/=]{16,})*${KEY_END}`,
  ],
];
const TOKEN = new RegExp(TOKEN_FORMATS.map(([, prefix, rest]) => `(${prefix}${rest})`).join('|'), 'g');
/** Each prefix up to its last rare character, such as `_` or a capital letter. */
const STEMS = TOKEN_FORMATS.map(([, prefix]) => prefix.replace(/[a-z\\.= ]+$/, ''));
const STEM_ENDS = [...STEMS.map((stem) => /\[[^[]*\]$|.$/.exec(stem)?.[0] ?? ''), INVISIBLE.source]
  .map((end) => (end === '-' ? '\\-' : end.replace(/^\[|\]$/g, '')))
  .join('');
/** Finds a stem or an invisible character. It stops only at rare characters, and so is many times faster than `TOKEN`. */
const MAYBE_TOKEN = new RegExp(`[${STEM_ENDS}](?<=${STEMS.join('|')}|${INVISIBLE.source})`);
/** These prefixes also end ordinary words (`task-`) or turn up in base64, so they count only at a word's start. */
const INSIDE_WORD = /^[A-Za-z0-9](?:sk-(?!ant-|proj-)|A[KS]IA|AIza|hf_)/;

function findTokens(text: string): (Range & { kind: string })[] {
  return matchesOf(TOKEN, text)
    .filter(({ 0: token, index }) => {
      const before = text.slice(Math.max(0, index - 3), index);
      const afterEscape = /(?:\\[nrt]|%[0-9A-F]{2})$/i.test(before);
      return afterEscape || !INSIDE_WORD.test((before.at(-1) ?? ' ') + token.slice(0, 10));
    })
    .map((match) => {
      const kind = TOKEN_FORMATS.find((_, format) => match[format + 1])?.[0] ?? 'token';
      const end = match.index + match[0].length;
      // This key has no prefix. It is recognized by the variable name before it, which is kept.
      return { kind, start: kind === 'AWS secret key' ? end - AWS_SECRET_LENGTH : match.index, end };
    });
}

/** Finds tokens, private keys and the given values, in order. Overlapping matches are merged. */
export function findRedactions(text: string, secrets?: readonly string[]): FoundSecret[] {
  const found = MAYBE_TOKEN.test(text) ? findWithDecoding(INVISIBLE, text, findTokens) : [];
  if (secrets) for (const range of findValues(text, secrets)) found.push({ ...range, kind: 'secret value' });
  if (found.length === 0) return [];
  const merged: FoundSecret[] = [];
  for (const { kind, start, end } of found.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (!last || start >= last.index + last.length) merged.push({ kind, index: start, length: end - start });
    else last.length = Math.max(last.length, end - last.index);
  }
  return merged;
}

/** Like `findRedactions`, without the sample keys from AWS's documentation, which are no reason to refuse an item. */
export function findSecrets(text: string, secrets?: readonly string[]): FoundSecret[] {
  return findRedactions(text, secrets).filter(
    ({ kind, index, length }) =>
      !(kind.startsWith('AWS') && /EXAMPLE(?:KEY)?$/.test(text.slice(index, index + length))),
  );
}

export function redactSecrets(text: string, secrets?: readonly string[]): string {
  let result = '';
  let done = 0;
  for (const { index, length } of findRedactions(text, secrets)) {
    result += text.slice(done, index) + REDACTED;
    done = index + length;
  }
  return result + text.slice(done);
}
