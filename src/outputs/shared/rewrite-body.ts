import { ghAwMarker } from '../../lib/github/markers/gh-aw.js';
import { type Marker, splitTrailer, withTrailer } from '../../lib/github/markers/marker.js';
import { isolateLabels } from '../../lib/sanitize/labels.js';
import { Failure } from '../../lib/util/errors.js';
import { paragraphs } from '../../lib/util/markdown.js';
import { slug } from '../../lib/util/names.js';
import { count } from '../../lib/util/text.js';
import { around, type Bounds, sealed, within } from '../updates/regions.js';

export interface BodyEdit {
  readonly operation: 'append' | 'prepend' | 'replace' | 'replace-island';
  /** The agent's text, after the policy's header. */
  readonly text: string;
  readonly footer: string;
  readonly marker: Marker;
  /** The keys of later items. If they were written before this one, it wipes their text, so their markers go too. */
  readonly overwrites?: readonly string[];
}

/** How many edits of other runs a body remembers, so that a re-run of one of those runs repeats nothing. */
const REMEMBERED_EDITS = 20;
const FOOTER: Bounds = ['<!-- safe-outputs:footer-start -->', '<!-- safe-outputs:footer-end -->'];

function withIsland(old: string, { text, marker: { workflow = '' } }: BodyEdit): string {
  const name = slug(workflow);
  const ours: Bounds = [`<!-- safe-outputs:island-start:${name} -->`, `<!-- safe-outputs:island-end:${name} -->`];
  const ghAws: Bounds = [`<!-- gh-aw-island-start:${workflow} -->`, `<!-- gh-aw-island-end:${workflow} -->`];
  const [before, after] = around(old, ours) ?? around(old, ghAws) ?? [old && paragraphs(old, '---'), ''];
  return paragraphs(before, within(ours, text), after);
}

function ruled(first: string, second: string): string {
  return first && second ? paragraphs(first, '---', second) : first || second;
}

function combine(present: string, edit: BodyEdit): string {
  if (edit.operation === 'replace') return edit.text;
  // Only the latest edit keeps its footer.
  const old = sealed(paragraphs(...(around(present, FOOTER) ?? [present])).trimEnd());
  const text = isolateLabels(edit.text, old, edit.marker.key.slice(0, 8));
  if (edit.operation === 'replace-island') return withIsland(old, { ...edit, text });
  return edit.operation === 'append' ? ruled(old, text) : ruled(text, old);
}

/** The marker that the post was created under. gh-aw's is taken over where the edit would remove or hide it. */
function origin(markers: readonly Marker[], before: string, after: string): Marker[] {
  const own = markers.filter(({ role }) => role !== 'edit');
  const inherited = own.length === 0 && ghAwMarker(before);
  return inherited && JSON.stringify(ghAwMarker(after)) !== JSON.stringify(inherited) ? [inherited] : own;
}

/** A body with the edit made. Its trailer stays at the end, where its markers count, and gains the edit's. */
export function rewrite(body: string, edit: BodyEdit, limit: number): string {
  const { text: present, markers } = splitTrailer(body);
  const text = paragraphs(combine(present, edit), edit.footer && within(FOOTER, edit.footer));
  const edits = markers.filter(({ role, key }) => role === 'edit' && !edit.overwrites?.includes(key));
  const remembering = (amount: number): string => {
    const kept = edits.filter(({ run }, index) => index >= edits.length - amount || (run && run === edit.marker.run));
    return withTrailer(text, [...origin(markers, present, text), ...kept, edit.marker]);
  };
  const fitting = [REMEMBERED_EDITS, 0].map(remembering).find(({ length }) => length <= limit);
  if (fitting !== undefined) return fitting;
  const wayOut = edit.operation === 'replace' ? 'Send less text.' : 'Shorten the body, or use the operation "replace".';
  throw new Failure(
    `The body would have ${count(remembering(0).length, 'character')}, and GitHub takes ${limit.toLocaleString('en-US')}. ${wayOut}`,
  );
}
