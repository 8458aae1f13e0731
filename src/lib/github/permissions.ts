/** Token permissions, under the names of a workflow's `permissions:` block. */
export type Permissions = Readonly<Partial<Record<string, 'read' | 'write'>>>;

/** The narrowest permissions that cover all the given ones, with sorted keys. */
export function mergePermissions(all: readonly Permissions[]): Permissions {
  const merged = new Map<string, 'read' | 'write'>();
  for (const [scope, level] of all.flatMap((one) => Object.entries(one))) {
    if (level && merged.get(scope) !== 'write') merged.set(scope, level);
  }
  return Object.fromEntries([...merged].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** One line of YAML, ready to paste into a job. */
export function permissionsYaml(permissions: Permissions): string {
  const scopes = Object.entries(mergePermissions([permissions])).map(([scope, level]) => `${scope}: ${level}`);
  return scopes.length === 0 ? 'permissions: {}' : `permissions: { ${scopes.join(', ')} }`;
}
