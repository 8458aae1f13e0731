import type { ApplyContext, Outcome } from '../context.js';
import { commentOrOpen } from '../issues/running-issue.js';
import { type IssueContext, openIssue } from '../shared/issue.js';

type TrackingContext = IssueContext & Pick<ApplyContext, 'body'>;

interface Tracked {
  /** Tells a workflow's tracking issues apart: `missing-tool`, `failure`. */
  readonly topic: string;
  /** Put before the workflow's name, to make the title. */
  readonly prefix: string;
  readonly labels?: readonly string[];
  /** Clean Markdown. */
  readonly text: string;
}

const NOTE = 'Later reports of this kind are added here as comments, for as long as this issue is open.';

/** Comments on the workflow's open issue about a topic, or opens that issue. Writes once for `context.key`. */
export function track(context: TrackingContext, { topic, prefix, labels, text }: Tracked): Promise<Outcome> {
  const { workflow = 'safe-outputs', workflowId } = context.run;
  const title = `${prefix.trimEnd()} ${workflow}`;
  const body = context.body(text, { role: 'tracking', series: topic, after: NOTE });
  return commentOrOpen(context, {
    belongs: (marker) => marker.role === 'tracking' && marker.series === topic && marker.workflow === workflowId,
    comment: context.body(text, { role: 'note' }),
    open: async () => (await openIssue(context, { title, body, labels })).outcome,
  });
}
