import type { Change } from '../../lib/git/format.js';
import { describeChange } from '../../lib/git/preview.js';
import type { Plan } from '../../lib/git/publish/plan.js';
import { recoveryScript } from '../../lib/git/publish/recovery.js';
import type { Run } from '../../lib/run-context/run.js';
import { codeBlock, codeSpan } from '../../lib/util/markdown.js';
import { fullName } from '../../lib/util/repo.js';
import { shellWord } from '../../lib/util/shell.js';
import type { ApplyContext, Outcome } from '../context.js';
import { fallBackToIssue, type NewIssue } from '../shared/issue.js';

const MAX_DIFF_LENGTH = 15_000;
const MAX_SCRIPT_LENGTH = 30_000;

interface Fallback extends Pick<NewIssue, 'title' | 'labels' | 'assignees'> {
  /** The agent's own description. */
  readonly text: string;
  readonly reason: string;
  /** Markdown that says how to get at the change. */
  readonly instructions: string;
}

/** Opens an issue in place of a change that was not delivered. */
export async function openFallbackIssue(context: ApplyContext, fallback: Fallback): Promise<Outcome> {
  const { text, reason, instructions, ...issue } = fallback;
  const after = `---\n\n**This change was not delivered.** ${codeSpan(context.clean(reason, 'plain'))}\n\n${instructions}`;
  const body = context.body(text, { after });
  return (await fallBackToIssue(context, { ...issue, body }, reason)).outcome;
}

/** For a change that is on no branch: its diff, and the commands that rebuild it. */
export function recoveryInstructions(context: ApplyContext, change: Change, plan: Plan, branch: string): string {
  const { facts, diff } = describeChange(change, context.payloads, MAX_DIFF_LENGTH);
  const script = recoveryScript(plan, branch, downloadCommand(context.run));
  const commands =
    script.length > MAX_SCRIPT_LENGTH
      ? 'It has too many edits to list as commands. Replay the run with a policy and a token that allow it.'
      : `To rebuild it as the local branch ${codeSpan(branch)}, run this in a clone:\n\n${codeBlock(script, 'sh')}`;
  return `<details><summary>${facts.Change}</summary>\n\n${codeBlock(diff, 'diff')}\n\n</details>\n\n${commands}`;
}

function downloadCommand({ id, repo, serverUrl }: Run): string {
  if (!id || !repo) return 'cp -R "${RECORDING:?Set RECORDING to the folder of the recording}" "$dir"';
  return `gh run download ${shellWord(id)} --repo ${shellWord(`${new URL(serverUrl).host}/${fullName(repo)}`)} --dir "$dir"`;
}
