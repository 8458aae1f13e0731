import type { Marker } from './marker.js';

/** What gh-aw's hidden comments say of a body, in our terms, so that moving from it leaves no orphans. */
export function ghAwMarker(body: string): Marker | undefined {
  if (!body.includes('<!-- gh-aw-')) return undefined;
  // Its trailer follows the agent's text, so nothing in or before a code fence is part of it.
  const trailer = body.split(/^ {0,3}(?:```|~~~).*$/m).at(-1) ?? '';
  const last = (pattern: RegExp): string | undefined => [...trailer.matchAll(pattern)].at(-1)?.[1];
  const value = (name: string): string | undefined => last(new RegExp(`^<!-- gh-aw-${name}: (\\S+) -->\\s*$`, 'gm'));
  const group = value('group');
  const marker = {
    workflow:
      value('workflow-id') ?? group ?? last(/^<!-- gh-aw-agentic-workflow: .*, workflow_id: ([^\s,]+).* -->\s*$/gm),
    role: group ? 'group' : value('comment-type') && 'status',
    series: value('close-key'),
    // An unticked box is how people cancel gh-aw's expiry.
    expires: last(/^> - \[x\] expires <!-- gh-aw-expires: (\S+) -->/gim),
  };
  return marker.workflow || marker.series || marker.expires ? { key: '', ...marker } : undefined;
}
