import { splitTrailer } from '../../lib/github/markers/marker.js';
import { paragraphs } from '../../lib/util/markdown.js';
import type { ApplyContext } from '../context.js';
import type { BodyEdit } from './rewrite-body.js';

export const OPERATIONS = ['append', 'prepend', 'replace', 'replace-island'] as const;

const GITHUB_BODY_LIMIT = 65_536;

/** The edit that an item asks for, if it has a body. */
export function planEdit(
  context: ApplyContext,
  body: string | undefined,
  operation: BodyEdit['operation'],
): BodyEdit | undefined {
  if (body === undefined) return undefined;
  const compose = (text: string, footer?: false): ReturnType<typeof splitTrailer> =>
    splitTrailer(context.body(text, { role: 'edit', footer }));
  const { text, markers } = compose(body, false);
  const footer = compose('').text.slice(compose('', false).text.length).trim();
  const overwrites = operation === 'replace' ? context.conflicts.laterKeys : [];
  return { operation, text, footer, overwrites, marker: { ...markers[0], key: context.key } };
}

export function editPreview(edit: BodyEdit | undefined): string | undefined {
  return edit && paragraphs(edit.text, edit.footer);
}

/** Whether a body shows that the edit was made. */
export function hasEdit(body: string, edit: BodyEdit | undefined): boolean {
  return splitTrailer(body).markers.some(({ key, role }) => role === 'edit' && key === edit?.marker.key);
}

/** A body with the edit made, if there is one. The Markdown parser loads only now, so that the collector starts fast. */
export async function editedBody(
  body: string,
  edit: BodyEdit | undefined,
  limit = GITHUB_BODY_LIMIT,
): Promise<string | undefined> {
  return edit && (await import('./rewrite-body.js')).rewrite(body, edit, limit);
}

/** For `changes`: the body where the operation sets it, or `true` for a text that is added, which only a replacement undoes. */
export function bodySetTo(body: string | undefined, operation: BodyEdit['operation']): string | true | undefined {
  return body === undefined || operation.startsWith('replace') ? body : true;
}

/**
 * The edit that is still to be made, or `done` where its marker stands for the whole item. It does not where an
 * earlier item sets the same fields: a re-run has just applied that one again, so this one must set them again too.
 */
export function editLeft(
  context: ApplyContext,
  body: string,
  edit: BodyEdit | undefined,
): BodyEdit | 'done' | undefined {
  if (!hasEdit(body, edit)) return edit;
  return context.conflicts.earlier ? undefined : 'done';
}
