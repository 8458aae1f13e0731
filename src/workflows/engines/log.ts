import { asArray, asString, dig, isObject, type JsonObject, parseJson } from '../../lib/util/json.js';

export const OUT_OF_TURNS = 'The agent used up its turns. Raise "max-turns", or narrow the task.';

/** The JSON objects of a log that has one a line, or is a list of them. Engines print other text between lines. */
export function eventsIn(text: string): JsonObject[] {
  const list = text.trimStart().startsWith('[') && parseJson(text);
  if (Array.isArray(list)) return list.filter(isObject);
  return text
    .split('\n')
    .filter((line) => line.trimStart().startsWith('{'))
    .map(parseJson)
    .filter(isObject);
}

/** The names in a list of `{name, status}` whose server cannot be used. One that is still starting has not failed. */
export function failedAmong(servers: readonly unknown[]): string[] {
  const failed = servers.filter(isObject).filter(({ status }) => /^(failed|error|needs.auth)$/.test(String(status)));
  return [...new Set(failed.map(({ name }) => String(name)))];
}

/** The text of a tool's result, which is a string or a list of parts. */
export function resultText(content: unknown): string {
  return (
    asString(content) ??
    asArray(content)
      .flatMap((part) => asString(dig(part, 'text')) ?? [])
      .join('\n')
  );
}
