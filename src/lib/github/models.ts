/** The parts of GitHub's REST replies that more than one module reads. */

export interface User {
  readonly login: string;
  readonly type?: string;
}

export interface Comment {
  readonly id: number;
  readonly node_id: string;
  readonly html_url: string;
  readonly body?: string | null;
  readonly user: User | null;
  readonly created_at?: string;
}

export interface Issue extends Comment {
  readonly number: number;
  readonly title: string;
  readonly state: string;
  readonly state_reason?: string | null;
  readonly closed_at?: string | null;
  readonly locked?: boolean;
  readonly labels?: readonly (string | { readonly name?: string })[];
  readonly assignees?: readonly User[] | null;
  readonly comments?: number;
  /** Present when the issue is a pull request. */
  readonly pull_request?: unknown;
}

export function labelNames(issue: Pick<Issue, 'labels'>): string[] {
  return (issue.labels ?? []).map((label) => (typeof label === 'string' ? label : (label.name ?? '')));
}

export function assigneeLogins(issue: Pick<Issue, 'assignees'>): string[] {
  return (issue.assignees ?? []).map((user) => user.login);
}
