import { log } from './history.js';
import type { FakeRepo } from './repo.js';

const IDS = ['id', 'nodeId', 'threadId', 'reviewId', 'replyTo'];
const TIMES = ['createdAt', 'updatedAt', 'closedAt', 'pendingPolls'];
const COMMITS = ['sha', 'headSha', 'commitId', 'commitSha', 'mergeCommit'];
const UNSTABLE = new Set([...IDS, ...TIMES, ...COMMITS]);

/** What a visitor would see, less whatever depends on how many attempts it took to get there. */
export function snapshot(repo: FakeRepo): unknown {
  const histories = [...repo.git.refs()].map(([ref, sha]) => ({ ref, commits: log(repo.git, sha) }));
  const shas = histories.flatMap(({ commits }) => commits.map(({ sha }) => sha));
  const branches = Object.fromEntries(
    histories.map(({ ref, commits }) => [
      ref.replace('refs/heads/', ''),
      commits.map(({ message, tree }) => ({ message, tree })),
    ]),
  );
  const nameOf = (nodeId: string): string => {
    const entry = repo.site.nodes.get(nodeId);
    return entry && 'number' in entry.node ? `${entry.repo.fullName}#${entry.node.number}` : nodeId;
  };
  const stable = (key: string, value: unknown): unknown => {
    if (UNSTABLE.has(key)) return undefined;
    if (key === 'subIssues' || key === 'blockedBy') return (value as string[]).map(nameOf);
    if (typeof value !== 'string') return value;
    if (key === 'parent' || key === 'duplicateOf') return nameOf(value);
    return value
      .replaceAll(new URL(repo.site.apiUrl).origin, '<origin>')
      .replace(/\b[0-9a-f]{7,40}\b/g, (hex) => (shas.some((sha) => sha.startsWith(hex)) ? '<commit>' : hex));
  };
  const { issues, pulls, discussions, milestones, releases, runs } = repo;
  const labels = repo.labels.map(({ name }) => name).sort();
  const state = { issues, pulls, discussions, labels, milestones, releases, runs, branches };
  const { checks, projects, agentTasks } = repo;
  const sarifUploads = repo.sarifUploads.map(({ ref, sarif }) => ({ ref, sarif }));
  return {
    ...JSON.parse(JSON.stringify({ ...state, checks, projects, agentTasks }, stable)),
    ...structuredClone({ dispatches: repo.dispatches, sarifUploads }),
  };
}
