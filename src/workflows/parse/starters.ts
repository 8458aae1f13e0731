import { joinWithOr } from '../../lib/util/text.js';
import { DEFAULT_ROLES, EXEMPT_EVENTS } from '../../operations/activate/role.js';
import type { Workflow } from './workflow.js';

/** Says who may start a run. A refused run is green, so an author would not notice a colleague being shut out. */
export function whoMayStart({ triggers, frontmatter }: Workflow): string {
  const { events, on } = triggers;
  const roles = on.roles ?? frontmatter.roles;
  const skipped = [...(on['skip-roles'] ?? []), ...(on['skip-bots'] ?? [])];
  const except = skipped.length > 0 ? `, except ${joinWithOr(skipped)}` : '';
  const exempt = [
    'schedule' in events && 'It runs on its schedule.',
    'workflow_run' in events &&
      'It runs after the other workflow, but after a fork\'s run only as far as "roles" allows.',
    'merge_group' in events && 'It runs in the merge queue.',
    'workflow_dispatch' in events
      ? 'Anyone with write access may start it by hand.'
      : 'schedule' in events && 'To start it by hand too, add "workflow_dispatch:" under "on".',
  ].filter(Boolean);
  if (Object.keys(events).every((name) => EXEMPT_EVENTS.includes(name))) return exempt.join(' ');
  const bots = on.bots?.length ? `, and so may ${on.bots.join(', ')}` : '';
  const sentence = roles?.includes('all')
    ? `Anyone may start it${except}.`
    : `People with the role ${joinWithOr(roles ?? DEFAULT_ROLES)} may start it${bots}${except}.`;
  const advice = !roles && 'To let in others, set "roles" under "on", such as [admin, maintainer, write] or all.';
  return [sentence, ...exempt, advice].filter(Boolean).join(' ');
}
