import { inspect } from 'node:util';
import { describe, expect, it, vi } from 'vitest';
import { isForbidden, isNotFound } from '../../../src/lib/github/errors.js';
import { failureOf, hang, json, ok, reset, type Step, serve, TOKEN } from './scripted-server.js';

const MUTATION = 'mutation($id: ID!) { done: addSubIssue(input: {issueId: $id}) { issue { id } } }';
const html =
  (status: number): Step =>
  (response) =>
    response.writeHead(status, { 'content-type': 'text/html' }).end('<html>Unicorn!</html>');
const halfBody: Step = (response) => void response.writeHead(201, { 'content-length': 99 }).write('{"id":');

describe.each<[string, Step]>([
  ['a 502', html(502)],
  ['a reset', reset],
  ['silence', hang],
  ['a body that stalls', halfBody],
  ['a body that is cut off', (response) => response.writeHead(201).write('{"id":', () => reset(response))],
  ['a page in place of JSON', html(200)],
  ['an empty 201', (response) => response.writeHead(201).end()],
])('%s', (_, fault) => {
  const timeoutMs = fault === hang || fault === halfBody ? 700 : undefined;

  it('leaves the outcome of a write unknown, and it is not sent again', async () => {
    const { connect, requests } = await serve(fault, ok);
    const error = await failureOf(connect({ timeoutMs }).write('POST /issues', { title: 't' }));
    expect(error.facts).toMatchObject({ request: 'POST /issues', outcomeUnknown: true });
    expect(error.message).not.toContain('<html>');
    expect(requests).toHaveLength(1);
  });

  it('is retried for a read and for a repeatable write', async () => {
    const { connect } = await serve(fault, ok, fault, ok);
    expect(await connect({ timeoutMs }).read('GET /x')).toEqual({ id: 1 });
    expect(await connect({ timeoutMs }).write('POST /blobs', {}, { repeatable: true })).toEqual({ id: 1 });
  });
});

describe('errors', () => {
  it('gives up a read after growing waits', async () => {
    const { client, waits } = await serve(html(503));
    const error = await failureOf(client.read('GET /x'));
    expect(error.message).toBe('GET /x failed after 4 tries: 503 Service Unavailable');
    expect(error.facts).toEqual({ request: 'GET /x', status: 503 });
    expect(waits).toEqual([500, 1000, 2000]);
  });

  it('knows that a write to a closed port did not happen', async () => {
    const { client, close } = await serve(ok);
    close();
    const error = await failureOf(client.write('POST /x', {}));
    expect(error.message).toContain('could not connect');
    expect(error.facts).toEqual({ request: 'POST /x' });
  });

  it('treats a 204 as success', async () => {
    const { client } = await serve((response) => response.writeHead(204).end());
    expect(await client.write('DELETE /x', {})).toBeUndefined();
  });

  it("quotes GitHub's message and errors", async () => {
    const errors = [{ resource: 'Issue', field: 'assignees', code: 'invalid' }, 'Too long', { message: 'No commits' }];
    const { client } = await serve(json(422, { message: 'Validation Failed', errors }));
    const error = await failureOf(client.write('POST /x', {}));
    expect(error.message).toBe('POST /x failed: 422 Validation Failed: Issue assignees invalid; Too long; No commits');
    expect(error.facts).toEqual({ request: 'POST /x', status: 422, fields: ['assignees'] });
  });

  it('keeps an echoed token out of errors, the log and the console', async () => {
    const warn = vi.spyOn(console, 'warn');
    const printError = vi.spyOn(console, 'error');
    const { connect, logged } = await serve(json(500, { message: `Bad ${TOKEN}` }, { deprecation: 'true' }));
    const error = await failureOf(connect({ token: `${TOKEN}\n` }).read('GET /x'));
    expect(error.message).toContain('Bad ***');
    expect(inspect([error, logged], { depth: null, showHidden: true })).not.toContain(TOKEN);
    expect([error.cause, warn.mock.calls, printError.mock.calls]).toEqual([undefined, [], []]);
  });
});

describe('rate limits', () => {
  const date = 'Mon, 01 Jan 2024 00:00:00 GMT';
  const resetIn = (seconds: number) => ({
    date,
    'x-ratelimit-remaining': '0',
    'x-ratelimit-reset': String(Date.parse(date) / 1000 + seconds),
  });
  const secondary = { message: 'You have exceeded a secondary rate limit' };

  it.each<[string, Step, number]>([
    ['retry-after', json(403, secondary, { ...resetIn(90), 'retry-after': '7' }), 7000],
    ['retry-after as a date', json(429, {}, { date, 'retry-after': date.replace(':00 ', ':09 ') }), 9000],
    ["x-ratelimit-reset, by GitHub's clock", json(403, { message: 'API rate limit exceeded' }, resetIn(42)), 42_000],
    ['a limit with no time', json(403, secondary), 60_000],
    ['"submitted too quickly"', json(422, { errors: [{ message: 'was submitted too quickly' }] }), 60_000],
    ['RATE_LIMITED', json(200, { errors: [{ type: 'RATE_LIMITED', message: 'Slow' }] }, resetIn(5)), 5000],
  ])('waits out %s, and says so', async (_, limit, ms) => {
    const { client, waits, logged } = await serve(limit, json(200, { data: { a: 1 } }));
    expect(await client.mutate(MUTATION, {})).toEqual({ a: 1 });
    expect(waits).toEqual([ms]);
    expect(logged).toEqual([expect.stringContaining(`${ms / 1000} s for GitHub's rate limit`)]);
  });

  it('bounds the retries', async () => {
    const { client, waits } = await serve(json(403, secondary));
    const error = await failureOf(client.write('POST /x', {}));
    expect(error.facts).toEqual({ request: 'POST /x', status: 403, rateLimited: true });
    expect(waits).toEqual([60_000, 120_000, 180_000, 240_000]);
  });

  it('fails at once on a long wait, and says when it ends', async () => {
    const { client, waits } = await serve(json(403, secondary, resetIn(3000)));
    expect((await failureOf(client.read('GET /x'))).message).toMatch(/resets at \d{4}-.*Z/);
    expect(waits).toEqual([]);
  });

  it('does not mistake a missing permission for a rate limit', async () => {
    const { client, waits } = await serve(json(403, { message: 'Resource not accessible by integration' }, resetIn(9)));
    expect(isForbidden(await failureOf(client.write('POST /x', {})))).toBe(true);
    expect(waits).toEqual([]);
  });
});

describe('GraphQL errors under HTTP 200', () => {
  const breakdown = json(200, { errors: [{ message: 'Something went wrong while executing your query.' }] });

  it('are failures', async () => {
    const errors = [{ type: 'NOT_FOUND', message: "No node 'timeout'" }];
    const { client } = await serve(json(200, { data: { done: null }, errors }));
    const error = await failureOf(client.mutate(MUTATION, {}));
    expect(error.facts).toEqual({ request: 'mutation addSubIssue', status: 200, graphqlType: 'NOT_FOUND' });
    expect(isNotFound(error)).toBe(true);
  });

  it.each([
    breakdown,
    json(200, {}),
    json(200, { data: { done: { id: 'I_1' } }, errors: [{ type: 'RATE_LIMITED', message: 'Slow' }] }),
  ])('leave a mutation unknown where it may have run (%#), but a query is retried', async (fault) => {
    const { client, requests } = await serve(fault, fault, json(200, { data: { a: 1 } }));
    expect((await failureOf(client.mutate(MUTATION, {}))).facts.outcomeUnknown).toBe(true);
    expect(requests).toHaveLength(1);
    expect(await client.query('{ a }')).toEqual({ a: 1 });
  });
});

describe('stopping', () => {
  it('leaves a write in flight unknown, and does not send the one behind it', async () => {
    const stop = new AbortController();
    const { connect, requests } = await serve(() => stop.abort());
    const client = connect({ signal: stop.signal });
    const errors = await Promise.all([1, 2].map(() => failureOf(client.write('POST /x', {}))));
    expect(errors.map(({ facts }) => facts.outcomeUnknown)).toEqual([true, undefined]);
    expect(requests).toHaveLength(1);
  });

  it('ends a wait', async () => {
    const stop = new AbortController();
    const { connect } = await serve(json(429, {}, { 'retry-after': '290' }));
    const client = connect({ signal: stop.signal, sleep: undefined, log: () => setImmediate(() => stop.abort()) });
    const error = await failureOf(client.write('POST /x', {}));
    expect(error.message).toContain('stopped before it was sent');
    expect(error.facts.outcomeUnknown).toBeUndefined();
  });
});
