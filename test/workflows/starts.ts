import { ISSUE, linted, world } from './project.js';

export const onIssue = (action: string, issue: object = {}, more: object = {}) => ({
  name: 'issues',
  payload: { action, issue: { ...ISSUE, ...issue }, ...more },
});
export const onPull = (repo: string, pull: object = {}, name = 'pull_request') => ({
  name,
  payload: { action: 'opened', pull_request: { number: 2, head: { repo: { full_name: repo } }, ...pull } },
});

/** A workflow whose agent leaves at once, and a way to ask whether a start reaches it. */
export async function gated(on: string, more = '') {
  const { fake, repo, run } = await world();
  const { text, jobs } = await linted(
    `on: ${on}\ncheckout: false\nengine: { id: custom, steps: [{ run: "true" }] }\n${more}`,
  );
  // Only the jobs before the agent are of interest, and the others take most of the time.
  const short = text.replace(/(\n {2}agent:\n(?: {4}(?:needs|if):.*\n)+)[\s\S]*/, '$1    steps: []\n');
  const start = (event: { name: string; payload: object }, actor = 'maintainer') =>
    run(short, {}, { event: event as never, actor });
  const starts = async (...args: Parameters<typeof start>) => (await start(...args)).results.agent === 'success';
  return { fake, repo, jobs, start, starts };
}
