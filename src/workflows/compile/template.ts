import type { Template } from '../agent-setup/template.js';
import { canReadContents } from '../parse/permissions.js';
import { startsOn } from '../parse/triggers.js';
import type { Workflow } from '../parse/workflow.js';

/** Whoever opens a pull request must not write the prompt, so its files never come from a checkout that may be theirs. */
function mayHoldOtherCode({ frontmatter, triggers, permissions }: Workflow): boolean {
  const steps = [...(frontmatter.steps ?? []), ...(frontmatter['pre-agent-steps'] ?? [])];
  return (
    frontmatter.checkout !== undefined ||
    !canReadContents(permissions) ||
    startsOn(triggers, 'issue_comment', 'pull_request_') ||
    steps.some(({ uses, run }) => /\b(checkout|git|clone)\b/i.test(`${uses} ${run}`))
  );
}

export function templateOf(workflow: Workflow): Template | undefined {
  const { values, importsFiles } = workflow.prompt;
  return values && { values, 'from-github': (importsFiles && mayHoldOtherCode(workflow)) || undefined };
}
