/** Whether a label, login, repository or branch name fits one of the patterns. `*` is any run of characters. */
export function matchesAny(name: string, patterns: readonly string[]): boolean {
  return patterns.some((pattern) => {
    const parts = pattern.split(/\*+/).map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, '\\$&'));
    return new RegExp(`^${parts.join('.*')}$`, 'is').test(name);
  });
}

/** GitHub compares labels and logins case-insensitively. */
export function includesName(names: readonly string[], name: string): boolean {
  return names.some((other) => other.toLowerCase() === name.toLowerCase());
}

/** The names of all the lists, each once, in order. */
export function mergeNames(...lists: readonly (readonly string[] | undefined)[]): string[] {
  const merged = new Map<string, string>();
  for (const name of lists.flatMap((list) => list ?? [])) {
    if (!merged.has(name.toLowerCase())) merged.set(name.toLowerCase(), name);
  }
  return [...merged.values()];
}

/** `Daily Triage!` as `daily-triage`. Letters of every script are kept. */
export function slug(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_]+/gu, '-')
    .replace(/^-|-$/g, '');
}

/** Splits a list of names at commas and line breaks. */
export function splitList(text: string): string[] {
  return text
    .split(/[,\n]/)
    .map((name) => name.trim())
    .filter(Boolean);
}
