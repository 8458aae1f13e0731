/** Token permissions, under the names of a workflow's `permissions:` block. */
export type Permissions = Readonly<Partial<Record<string, 'read' | 'write'>>>;
/** The narrowest permissions that cover all the given ones, with sorted keys. */
export declare function mergePermissions(all: readonly Permissions[]): Permissions;
/** One line of YAML, ready to paste into a job. */
export declare function permissionsYaml(permissions: Permissions): string;
