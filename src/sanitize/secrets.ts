import { matchesOf, REDACTED } from './edits.js';

export interface FoundSecret {
  kind: string;
  index: number;
  length: number;
}

const KEY_LINE = '(?:[A-Z0-9]+ ){0,3}PRIVATE KEY(?: BLOCK)?-----';
/** What separates the lines of a key in a file, a quote, a JSON string or a row of string literals. */
const KEY_GAP = String.raw`(?:[\s>"',+]|\\[rn]){0,40}`;
const KEY_HEADERS = String.raw`(?:(?:Proc-Type|DEK-Info|Version|Comment): [^\r\n\\]{1,100}${KEY_GAP}){0,4}`;
const KEY_END = String.raw`(?:[A-Za-z0-9+/=\s>"',\\]{0,200}?-----END ${KEY_LINE})?`;

/** Each shape has a fixed prefix and a long random part, so that code and prose almost never match. */
const SHAPES: readonly (readonly [kind: string, prefix: string, rest: string])[] = [
  ['GitHub token', 'gh[pousr]_', String.raw`(?:[A-Za-z0-9]{36,}|\d+_eyJ[\w-]{1,200}\.[\w-]+\.[\w-]+)`],
  ['GitHub token', 'github_pat_', String.raw`[A-Za-z0-9]{22}\w{50,}`],
  ['GitLab token', 'glpat-', String.raw`[\w-]{20,}`],
  ['AWS access key', 'A[KS]IA', '[A-Z0-9]{16}(?![A-Za-z0-9])'],
  ['Google API key', 'AIza', String.raw`[\w-]{35,}`],
  ['Google token', String.raw`ya29\.`, String.raw`(?:c\.)?[\w-]{30,}`],
  ['Google client secret', 'GOCSPX-', String.raw`[\w-]{28,}`],
  ['Azure storage key', 'AccountKey=', '[A-Za-z0-9+/]{86}=='],
  ['Anthropic key', 'sk-ant-', String.raw`[a-z]+\d\d-[\w-]{32,}`],
  ['OpenAI key', 'sk-', String.raw`(?:(?:proj|svcacct|admin|or-v1)-[\w-]{40,}|[A-Za-z0-9]{48,})`],
  ['Hugging Face token', 'hf_', '[A-Za-z0-9]{34,}'],
  ['Groq key', 'gsk_', '[A-Za-z0-9]{48,}'],
  ['xAI key', 'xai-', '[A-Za-z0-9]{80,}'],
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
const SHAPE = new RegExp(SHAPES.map(([, prefix, rest]) => `(${prefix}${rest})`).join('|'), 'g');
/** These prefixes also end ordinary words (`task-`) or turn up in base64, so they count only at a word's start. */
const INSIDE_WORD = /^[A-Za-z0-9](?:sk-(?!ant-|proj-)|A[KS]IA|AIza|hf_)/;

const MIN_VALUE = 4;
/** A shorter piece of a value, or of its encoding, would match by chance. */
const MIN_PIECE = 8;

const spellingsByList = new WeakMap<readonly string[], string[]>();

/** The base64 characters that depend on the value alone, at each of its three alignments in a longer text. */
function base64Spellings(value: string): string[] {
  const bytes = Buffer.from(value);
  const whole = bytes.toString('base64');
  const inner = [0, 1, 2].map((shift) =>
    Buffer.concat([Buffer.alloc(shift), bytes])
      .toString('base64')
      .slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3)),
  );
  return [whole, whole.replaceAll('=', ''), ...inner].flatMap((form) => [
    form,
    form.replaceAll('+', '-').replaceAll('/', '_'),
  ]);
}

function spellingsOf(value: string): string[] {
  const escaped = encodeURIComponent(Buffer.from(value).toString());
  const pieces = [
    ...value.split(/[\r\n]+/).map((line) => line.trim()),
    ...base64Spellings(value),
    Buffer.from(value).toString('hex'),
  ];
  return [
    value,
    escaped,
    escaped.replace(/%../g, (code) => code.toLowerCase()),
    new URLSearchParams({ v: value }).toString().slice('v='.length),
    JSON.stringify(value).slice(1, -1),
    ...pieces.filter((piece) => piece.length >= MIN_PIECE),
  ];
}

function spellings(secrets: readonly string[]): string[] {
  let known = spellingsByList.get(secrets);
  if (!known) {
    const values = secrets.map((value) => value.trim()).filter((value) => value.length >= MIN_VALUE);
    known = [...new Set(values.flatMap(spellingsOf))].filter((spelling) => !REDACTED.includes(spelling));
    spellingsByList.set(secrets, known);
  }
  return known;
}

function findShapes(text: string): FoundSecret[] {
  return matchesOf(SHAPE, text)
    .filter(({ 0: token, index }) => {
      const before = text.slice(Math.max(0, index - 3), index);
      const afterEscape = /(?:\\[nrt]|%[0-9A-F]{2})$/i.test(before);
      return afterEscape || !INSIDE_WORD.test((before.at(-1) ?? ' ') + token.slice(0, 10));
    })
    .map((match) => ({
      kind: SHAPES.find((_, shape) => match[shape + 1])?.[0] ?? 'token',
      index: match.index,
      length: match[0].length,
    }));
}

/** Token shapes, private keys and the given values, in order. Finds that overlap are joined into one. */
export function findRedactions(text: string, secrets?: readonly string[]): FoundSecret[] {
  const found = findShapes(text);
  for (const spelling of secrets ? spellings(secrets) : []) {
    for (let index = text.indexOf(spelling); index >= 0; index = text.indexOf(spelling, index + spelling.length)) {
      found.push({ kind: 'secret value', index, length: spelling.length });
    }
  }
  const joined: FoundSecret[] = [];
  for (const next of found.sort((a, b) => a.index - b.index)) {
    const last = joined.at(-1);
    if (!last || next.index >= last.index + last.length) joined.push(next);
    else last.length = Math.max(last.length, next.index + next.length - last.index);
  }
  return joined;
}

/** What would be redacted, less the sample keys from AWS's manuals, which are no reason to refuse anything. */
export function findSecrets(text: string, secrets?: readonly string[]): FoundSecret[] {
  return findRedactions(text, secrets).filter(
    ({ kind, index, length }) => !(kind.startsWith('AWS') && text.endsWith('EXAMPLE', index + length)),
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
