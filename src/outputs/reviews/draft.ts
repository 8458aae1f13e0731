import { Invalid, scalar } from '../../lib/fields/field.js';
import { toBoolean } from '../../lib/fields/scalars.js';
import { formatMarker } from '../../lib/github/markers/marker.js';
import { GITHUB_BODY_LIMIT } from '../../lib/github/models.js';
import { codeSpan, paragraphs } from '../../lib/util/markdown.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext } from '../context.js';
import { type Anchor, describeLines } from './anchors.js';

export type Footer = boolean | 'if-body';

const FOOTER_VALUES = new Map<string, Footer>([
  ['always', true],
  ['none', false],
  ['if-body', 'if-body'],
]);

function toFooter(value: unknown): Footer {
  const footer = toBoolean(value) ?? FOOTER_VALUES.get(String(value).trim().toLowerCase());
  if (footer === undefined) throw new Invalid(`must be always, none, if-body, true or false, not ${quote(value)}`);
  return footer;
}

export function reviewFooter(whose: string) {
  return scalar(
    `Whether ${whose} gets the footer. With \`if-body\`, it gets the footer only if it has a body. Default: \`always\`.`,
    { anyOf: [{ enum: [...FOOTER_VALUES.keys()] }, { type: 'boolean' }] },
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
  readonly bodyFooter: string;
  readonly warning?: string;
}

/** A `create-pull-request-review-comment` item. */
export interface InlineComment {
  readonly key: string;
  readonly anchor: Anchor;
  readonly body: string;
  readonly footer?: Footer;
  readonly bodyFooter: string;
  /** Why it goes into the review's body, and not on its line. */
  readonly anchorError?: string;
}

/** A review to be posted. It has a verdict, inline comments, or both. */
export interface Draft {
  readonly verdict?: ReviewVerdict;
  readonly comments: readonly InlineComment[];
  /** Absent where the commit that the agent read is no longer in the pull request. */
  readonly commit?: string;
  /** For the receipt of every item in the review. */
  readonly warning?: string;
  /** Our own note, shown under the verdict's text. */
  readonly note?: string;
}

interface ReviewRequest {
  /** The key of the review's marker. */
  readonly key: string;
  readonly params: {
    readonly event: ReviewVerdict['event'];
    readonly body: string;
    readonly commit_id?: string;
    readonly comments?: readonly object[];
  };
  /** The keys of the items that it includes, each with its warning, if any. */
  readonly included: ReadonlyMap<string, string | undefined>;
}

const HEADING = '### Comments that could not be placed in the diff';

function section({ clean }: ApplyContext, { anchor, body }: InlineComment): string {
  return paragraphs(clean(`**${codeSpan(anchor.path)}, ${describeLines(anchor)}**`, 'markdown'), body);
}

/**
 * The unanchored comments that fit in the review's body. Without a verdict the first is always included, so that every
 * review posts at least one item.
 */
function commentsThatFit(
  context: ApplyContext,
  unanchored: readonly InlineComment[],
  opening: string,
  verdict: ReviewVerdict | undefined,
): InlineComment[] {
  const { bodyFooter } = verdict ?? unanchored[0] ?? {};
  let room = GITHUB_BODY_LIMIT - context.body(paragraphs(opening, HEADING), { footer: true, bodyFooter }).length;
  return unanchored.filter((comment, index) => {
    room -= `\n\n${section(context, comment)}\n${formatMarker({ key: comment.key })}`.length;
    return room >= 0 || (index === 0 && !verdict);
  });
}

function movedWarning({ anchor, anchorError }: InlineComment): string | undefined {
  return (
    anchorError && `The comment on ${anchor.path}, ${describeLines(anchor)}, is in the review's body: ${anchorError}.`
  );
}

/** The request for a draft. Every item leaves its own marker: in its inline comment, or at the end of the body. */
export function compose(context: ApplyContext, { verdict, comments, commit, note }: Draft): ReviewRequest {
  const opening = paragraphs(verdict?.body, note);
  const inline = comments.filter(({ anchorError }) => !anchorError);
  const unanchored = comments.filter(({ anchorError }) => anchorError);
  const moved = commentsThatFit(context, unanchored, opening, verdict);
  const { key = context.key, footer = true } = verdict ?? inline[0] ?? moved[0] ?? {};

  // A link definition in one item can change how another renders, so the parts are sanitized together.
  const sections = moved.map((comment) => section(context, comment));
  const text = moved.length > 0 ? context.clean(paragraphs(opening, HEADING, ...sections), 'markdown') : opening;
  const markers = moved
    .flatMap((comment) => (comment.key === key ? [] : `\n${formatMarker({ key: comment.key })}`))
    .join('');
  const hasFooter = footer === 'if-body' ? text !== '' : footer;
  const inlineParams = inline.map(({ anchor, body, bodyFooter, key: own }) => ({
    ...anchor,
    start_side: anchor.start_line && anchor.side,
    body: context.body(body, { key: own, footer: false, bodyFooter }),
  }));
  const included = new Map([...inline, ...moved].map((comment) => [comment.key, movedWarning(comment)]));
  if (verdict) included.set(verdict.key, verdict.warning);
  return {
    key,
    included,
    params: {
      event: verdict?.event ?? 'COMMENT',
      body:
        context.body(text, {
          key,
          footer: hasFooter,
          bodyFooter: (verdict ?? moved[0])?.bodyFooter ?? '',
          reserve: markers.length,
        }) + markers,
      commit_id: commit,
      comments: inlineParams.length > 0 ? inlineParams : undefined,
    },
  };
}
