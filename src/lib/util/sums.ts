/** The sum of the values that are numbers, or undefined if none is, so that "unknown" is not reported as 0. */
export function sumKnown(values: readonly unknown[]): number | undefined {
  const numbers = values.filter((value) => typeof value === 'number');
  return numbers.length > 0 ? numbers.reduce((sum, value) => sum + value) : undefined;
}

export function sumByName(amounts: readonly (readonly [string, number])[]): Record<string, number> {
  const sums = new Map<string, number>();
  for (const [name, amount] of amounts) sums.set(name, (sums.get(name) ?? 0) + amount);
  return Object.fromEntries(sums);
}

/** How often each name occurs. Missing and empty names are ignored. */
export function countByName(names: readonly (string | undefined)[]): Record<string, number> {
  return sumByName(names.flatMap((name) => (name ? [[name, 1] as const] : [])));
}
