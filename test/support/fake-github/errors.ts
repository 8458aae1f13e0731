/** Thrown by a handler or resolver; REST sends it as a status, GraphQL as a typed error under HTTP 200. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errors?: unknown[],
    readonly metadata?: unknown,
  ) {
    super(message);
  }
}

export function refuse(status: number, message: string, errors?: unknown[]): never {
  throw new Refusal(status, message, errors);
}

export function found<T>(value: T | undefined | null, message = 'Not Found'): T {
  return value ?? refuse(404, message);
}

export function invalid(resource: string, field: string, code = 'invalid', message?: string): never {
  return refuse(422, 'Validation Failed', [{ resource, field, code, message }]);
}

const MAX_LENGTH = { title: 256, body: 65_536, name: 50 };

export function checkLengths(resource: string, texts: { title?: unknown; body?: unknown; name?: unknown }): void {
  for (const field of ['title', 'body', 'name'] as const) {
    const [text, max] = [texts[field], MAX_LENGTH[field]];
    if (typeof text !== 'string') continue;
    if (text.length > max) invalid(resource, field, 'custom', `${field} is too long (maximum is ${max} characters)`);
    if (field !== 'body' && !text.trim()) invalid(resource, field, 'missing_field', `${field} can't be blank`);
  }
}

export function checkComment(resource: string, body: string): void {
  if (!body.trim()) invalid(resource, 'body', 'unprocessable', 'Body cannot be blank');
  checkLengths(resource, { body });
}
