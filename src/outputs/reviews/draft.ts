import { Invalid, scalar } from '../../lib/fields/field.js';
import { toBoolean } from '../../lib/fields/scalars.js';
import { formatMarker } from '../../lib/github/markers/marker.js';
import { GITHUB_BODY_LIMIT } from '../../lib/github/models.js';
import { codeSpan, paragraphs } from '../../lib/util/markdown.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';
import { type Anchor, linesOf } from './anchors.js';

export type Footer = boolean | 'if-body';

const WORDS = new Map<string, Footer>([
  ['always', true],
  ['none', false],
  ['if-body', 'if-body'],
]);

function toFooter(value: unknown): Footer {
  const footer = toBoolean(value) ?? WORDS.get(String(value).trim().toLowerCase());
  if (footer === undefined) throw new Invalid(`must be always, none, if-body, true or false, not ${quote(value)}`);
  return footer;
}

export function reviewFooter(whose: string) {
  return scalar(
    `Whether ${whose} gets the footer: \`always\` (the default), \`none\`, or \`if-body\` for only under a text.`,
    { anyOf: [{ enum: [...WORDS.keys()] }, { type: 'boolean' }] },
    toFooter,
  );
}

export const EVENTS = ['APPROVE', 'REQUEST_CHANGES', 'COMMENT'] as const;

/** A `submit-pull-request-review` item. */
export interface ReviewVerdict {
  readonly key: string;
  readonly event: (typeof EVENTS)[number];
  readonly body?: string;
  readonly footer?: Footer;
  readonly warning?: string;
}

/** A `create-pull-request-review-comment` item. */
export interface InlineComment {
  readonly key: string;
  readonly anchor: Anchor;
  readonly body: string;
  readonly footer?: Footer;
  /** Why it goes into the review's body, and not on its line. */
  readonly misfit?: string;
}

/** What is to go into a review. It has a verdict, a remark, or both. */
export interface Draft {
  readonly verdict?: ReviewVerdict;
  readonly remarks: readonly InlineComment[];
  /** Absent where the commit that the agent read is no longer in the pull request. */
  readonly commit?: string;
  /** For the receipt of every item in the review. */
  readonly warning?: string;
  /** A line of ours under the verdict's text. */
  readonly note?: string;
}

interface Composed {
  /** That of the review's marker. */
  readonly key: string;
  readonly params: {
    readonly event: ReviewVerdict['event'];
    readonly body: string;
    readonly commit_id?: string;
    readonly comments?: readonly object[];
  };
  /** The keys of the items that it holds, each with its warning, if any. */
  readonly held: ReadonlyMap<string, string | undefined>;
}

const HEADING = '### Comments that could not be placed in the diff';

function section({ clean }: ApplyContext, { anchor, body }: InlineComment): string {
  return paragraphs(clean(`**${codeSpan(anchor.path)}, ${linesOf(anchor)}**`, 'markdown'), body);
}

/** The misfits that the body has room for. The first always fits a body with no text, so every review takes an item. */
function fitting(
  context: ApplyContext,
  misfits: readonly InlineComment[],
  opening: string,
  hasVerdict: boolean,
): InlineComment[] {
  let room = GITHUB_BODY_LIMIT - context.body(paragraphs(opening, HEADING), { footer: true }).length;
  return misfits.filter((remark, index) => {
    room -= `\n\n${section(context, remark)}\n${formatMarker({ key: remark.key })}`.length;
    return room >= 0 || (index === 0 && !hasVerdict);
  });
}

function warningOf({ anchor, misfit }: InlineComment): string | undefined {
  return misfit && `The comment on ${anchor.path}, ${linesOf(anchor)}, is in the review's body: ${misfit}.`;
}

/** The request for a draft. Every item leaves its own marker: in its inline comment, or at the end of the body. */
export function compose(context: ApplyContext, { verdict, remarks, commit, note }: Draft): Composed {
  const opening = paragraphs(verdict?.body, note);
  const inline = remarks.filter(({ misfit }) => !misfit);
  const misfits = remarks.filter(({ misfit }) => misfit);
  const moved = fitting(context, misfits, opening, verdict !== undefined);
  const { key = context.key, footer = true } = verdict ?? inline[0] ?? moved[0] ?? {};

  // A link definition in one item can change how another is read, so the parts are cleaned together.
  const sections = moved.map((one) => section(context, one));
  const text = moved.length > 0 ? context.clean(paragraphs(opening, HEADING, ...sections), 'markdown') : opening;
  const markers = moved.flatMap((one) => (one.key === key ? [] : `\n${formatMarker({ key: one.key })}`)).join('');
  const hasFooter = footer === 'if-body' ? text !== '' : footer;
  const comments = inline.map(({ anchor, body, key: own }) => ({
    ...anchor,
    start_side: anchor.start_line && anchor.side,
    body: context.body(body, { key: own, footer: false }),
  }));
  const held = new Map([...inline, ...moved].map((remark) => [remark.key, warningOf(remark)]));
  if (verdict) held.set(verdict.key, verdict.warning);
  return {
    key,
    held,
    params: {
      event: verdict?.event ?? 'COMMENT',
      body: context.body(text, { key, footer: hasFooter, reserve: markers.length }) + markers,
      commit_id: commit,
      comments: comments.length > 0 ? comments : undefined,
    },
  };
}
