import { STATUS_CODES } from 'node:http';
import { parseJson } from '../util/json.js';
import { AttemptError } from './errors.js';
import type { Reply } from './transport.js';

const RATE_LIMIT_MESSAGE = /rate limit|abuse detection/i;
/** The rate limit on creating content can also come as a validation error, with this message. */
const TOO_QUICKLY = /was submitted too quickly/i;
const GRAPHQL_SERVER_ERROR = /something went wrong|time[d ]*-?out|in time|internal (?:server )?error/i;

/** The body of a reply that succeeded. Like the functions below, it throws an `AttemptError` for any other. */
export function parseBytes(reply: Reply): Buffer {
  const { status } = reply;
  if (status < 300) return reply.bytes;
  const problem = typeof reply.problem === 'string' ? parseJson(reply.problem) : reply.problem;
  const message = textAt(problem, 'message') ?? STATUS_CODES[status] ?? '';
  const errors = errorsOf(problem);
  const details = errors.map(describeError).filter(Boolean).join('; ');
  const description = `${status} ${message}${details && `: ${details}`}`;
  const waitMs = requestedWait(reply);
  if (status >= 500 || status === 408) {
    throw new AttemptError(description, { status, waitMs, transient: true, outcomeUnknown: true });
  }
  // The last request within the rate limit has the limit's headers, but may be a 403 for a missing permission.
  // https://docs.github.com/en/rest/using-the-rest-api/rate-limits-for-the-rest-api#exceeding-the-rate-limit
  const limited = RATE_LIMIT_MESSAGE.test(message) || (waitMs !== undefined && !/not accessible/i.test(message));
  if (status === 429 || (status === 403 && limited) || (status < 500 && TOO_QUICKLY.test(description))) {
    throw new AttemptError(description, { status, waitMs, rateLimited: true });
  }
  const fields = errors.flatMap((error) => textAt(error, 'field') ?? []);
  // https://docs.github.com/en/rest/git/blobs#create-a-blob
  const secretDetected =
    at(at(problem, 'metadata'), 'secret_scanning') !== undefined || /\bsecret detected\b/i.test(description);
  throw new AttemptError(description, {
    status,
    ...(fields.length > 0 && { fields }),
    ...(secretDetected && { secretDetected }),
  });
}

export function parseJsonBody(reply: Reply): unknown {
  const bytes = parseBytes(reply);
  if (bytes.length === 0 && [202, 204, 205].includes(reply.status)) return undefined;
  const body = parseJson(bytes.toString());
  if (body === undefined) throw malformedReply(reply, 'is cut off or is not JSON');
  return body;
}

export function parseList(reply: Reply, key: string | undefined): unknown[] {
  const body = parseJsonBody(reply);
  if (body === undefined) return [];
  const entries = key === undefined ? body : at(body, key);
  if (!Array.isArray(entries))
    throw malformedReply(reply, key === undefined ? 'is not a list' : `has no list "${key}"`);
  return entries;
}

export function parseGraphqlData(reply: Reply): unknown {
  const body = parseJsonBody(reply);
  const data = at(body, 'data');
  const errors = errorsOf(body);
  if (errors.length === 0) {
    if (!data) throw malformedReply(reply, 'has neither data nor errors');
    return data;
  }
  const description = errors.map(describeError).join('; ');
  const graphqlType = textAt(errors[0], 'type');
  // Data beside the errors shows that a mutation did at least part of its work.
  const facts = { status: reply.status, outcomeUnknown: hasValue(data ?? null), ...(graphqlType && { graphqlType }) };
  const types = errors.map((error) => textAt(error, 'type') ?? '');
  if (types.some((type) => type.startsWith('RATE_LIMIT')) || TOO_QUICKLY.test(description)) {
    throw new AttemptError(description, { ...facts, rateLimited: true, waitMs: requestedWait(reply) });
  }
  // An error with a type is classified by that type alone, because its message may quote user text.
  const isServerError = types.some(
    (type, index) =>
      /^(?:INTERNAL|SERVICE_UNAVAILABLE|TIME)/.test(type) ||
      (type === '' && GRAPHQL_SERVER_ERROR.test(describeError(errors[index]))),
  );
  throw new AttemptError(description, isServerError ? { ...facts, transient: true, outcomeUnknown: true } : facts);
}

/**
 * The wait that GitHub asks for. It is measured from the `date` header if there is one, since a runner's clock may be
 * off.
 */
function requestedWait({ headers }: Reply): number | undefined {
  const now = Date.parse(String(headers.date)) || Date.now();
  const retryAfter = String(headers['retry-after']);
  const waits = [
    /^\d+(?:\.\d+)?$/.test(retryAfter) ? Number(retryAfter) * 1000 : Math.max(1000, Date.parse(retryAfter) - now),
    headers['x-ratelimit-remaining'] === '0' ? Math.max(1000, Number(headers['x-ratelimit-reset']) * 1000 - now) : NaN,
  ];
  return waits.find(Number.isFinite);
}

function malformedReply({ status }: Reply, defect: string): AttemptError {
  return new AttemptError(`the ${status} reply ${defect}`, { status, transient: true, outcomeUnknown: true });
}

function errorsOf(body: unknown): unknown[] {
  return [at(body, 'errors') ?? []].flat();
}

function describeError(error: unknown): string {
  if (typeof error === 'string') return error;
  const subject = ['resource', 'field', 'value', 'code'].flatMap((key) => textAt(error, key) ?? []).join(' ');
  const message = textAt(error, 'message');
  return message && subject ? `${message} (${subject})` : (message ?? (subject || (textAt(error, 'type') ?? '')));
}

function hasValue(data: unknown): boolean {
  return typeof data === 'object' ? Object.values(data ?? {}).some(hasValue) : true;
}

function at(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;
}

function textAt(value: unknown, key: string): string | undefined {
  const text = at(value, key);
  return typeof text === 'string' ? text : undefined;
}
