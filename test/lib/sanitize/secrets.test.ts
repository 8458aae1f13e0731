import { generateKeyPairSync } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { sanitize, sanitizeBranch, sanitizeTitle } from '../../../src/lib/sanitize/index.js';
import { findSecrets, redactSecrets } from '../../../src/lib/sanitize/secrets.js';

const random = (length: number) => 'a1B2c3D4e5'.repeat(10).slice(0, length);
const token = `ghp_${random(36)}`;

describe('token formats', () => {
  it.each([
    ['GitHub token', 'ghs_', random(36)],
    ['GitHub token', 'ghs_', `123_eyJ${random(20)}.${random(40)}.${random(40)}`],
    ['GitHub token', 'github_pat_', `${random(22)}_${random(59)}`],
    ['AWS access key', 'AKIA', random(16).toUpperCase()],
    ['Google API key', 'AIza', random(35)],
    ['Azure storage key', 'AccountKey=', `${random(86)}==`],
    ['Anthropic key', 'sk-ant-', `api03-${random(95)}`],
    ['OpenAI key', 'sk-', `proj-${random(80)}`],
    ['OpenAI key', 'sk-', random(48)],
    ['OpenAI key', 'sk-', random(32)],
    ['Perplexity key', 'pplx-', random(48)],
    ['DigitalOcean token', 'dop_v1_', random(64).toLowerCase()],
    ['npm token', 'npm_', random(36)],
    ['Slack token', 'xoxb-', `1234567890-${random(30)}`],
  ])('finds a %s (%s)', (kind, prefix, rest) => {
    expect(findSecrets(`a="\\n${prefix}${rest}"`)).toEqual([{ kind, index: 5, length: prefix.length + rest.length }]);
  });

  it.each([
    'ghp_short and github_pat_name',
    `task-${random(48)}`,
    `QUFBAKIA${random(16).toUpperCase()}`,
    ['AKIA', 'IOSFODNN7', 'EXAMPLE'].join(''),
    'sk-learn-is-a-library-with-a-very-long-hyphenated-name-here',
    `if (pem.startsWith('-----BEGIN ${'PRIVATE'} KEY-----')) return parse(pem);`,
  ])('finds nothing in %j', (text) => expect(findSecrets(text)).toEqual([]));

  it.each(['aws_secret_access_key = ', 'AWS_SECRET_ACCESS_KEY=', '"SecretAccessKey": "'])(
    'knows an AWS secret key by %j',
    (name) => expect(redactSecrets(name + random(40))).toBe(`${name}(redacted)`),
  );

  it('redacts a whole private key, however it is wrapped', () => {
    const key = generateKeyPairSync('ec', { namedCurve: 'P-256' })
      .privateKey.export({ type: 'pkcs8', format: 'pem' })
      .toString()
      .trim();
    expect(redactSecrets(`a\n${key}\nb`)).toBe('a\n(redacted)\nb');
    expect(redactSecrets(JSON.stringify(key))).toBe('"(redacted)"');
    expect(redactSecrets(key.replace(/^/gm, '> '))).toBe('> (redacted)');
    expect(redactSecrets(key.split('\n').slice(0, 2).join('\n'))).toBe('(redacted)');
  });
});

describe('given values', () => {
  const value = 'p@ss w0rd/+?é~>';
  const secrets = [value];
  const base64 = (text: string) => Buffer.from(text).toString('base64');

  it.each([value, encodeURIComponent(value), base64(value), Buffer.from(value).toString('base64url')])(
    'redacts %j',
    (text) => expect(redactSecrets(`(${text})`, secrets)).toBe('((redacted))'),
  );

  it.each([
    encodeURI(value),
    encodeURIComponent(value).toLowerCase(),
    new URLSearchParams({ v: value }).toString().slice(2),
    encodeURIComponent(base64(value)),
    value.replace('/', '\\/'),
    value.replace('w', '\u200bw'),
    Buffer.from(value).toString('hex').toUpperCase(),
  ])('redacts the encoding %j', (text) => expect(redactSecrets(`%41é ${text} %`, secrets)).toBe('%41é (redacted) %'));

  it('finds one in base64 that is wrapped', () => {
    const wrapped = base64('x'.repeat(51) + value).replace(/.{76}/, '$&\n');
    expect(redactSecrets(wrapped, secrets)).toBe(`${base64('x'.repeat(51))}(redacted)`);
  });

  it.each(['', 'u:', 'me:', 'you:'])('finds one in base64 after %j', (before) => {
    expect(redactSecrets(base64(`${before}${value}!!`), secrets)).toMatch(/^.{0,6}\(redacted\).{0,6}$/);
  });

  it('joins values that overlap', () => expect(redactSecrets('abcdefgh', ['abcde', 'defgh'])).toBe('(redacted)'));

  it('ignores values too short to tell from text', () => expect(redactSecrets('a b', ['', ' ', 'a'])).toBe('a b'));
});

describe('in the sanitizer', () => {
  it.each([
    [`\`\`\`\n${token}\n\`\`\``, '```\n(redacted)\n```'],
    [token.replace('_', '\\_'), '(redacted)'],
    [token.replace('_', '&#95;'), '(redacted)'],
    [token.replace('_', '_\u0000'), '(redacted)'],
    [token.replace('_', '_\u200b'), '(redacted)'],
    [token.replace('_', '_<!-- -->'), '(redacted)'],
    [`${'>'.repeat(99)} ${token} @a`, `\`\`\`text\n${'>'.repeat(99)} (redacted) @a\n\`\`\``],
  ])('redacts encoding %#', (text, expected) => expect(sanitize(text).text).toBe(expected));

  it('redacts titles and branches', () => {
    expect(sanitizeTitle(token).text).toBe('(redacted)');
    expect(sanitizeBranch(`fix/${token}`).text).toBe('fix/-redacted');
  });

  it('keeps secrets out of its report', () => {
    const result = sanitize('@hunter&#50;2 [a](https://hunter&#50;2.example)', { secrets: ['hunter22'] });
    expect(JSON.stringify(result)).not.toContain('hunter22');
  });
});
