import { codeSpan, escapeMarkdown } from '../../lib/util/markdown.js';
import { visible } from './printable.js';

/** The runner drops a step summary of over 1 MiB; the rest is room for the note on what was left out. */
const MAX_BYTES = 1_000_000;

/** Untrusted text for one line of a summary: no markup, no link, and safe in a table. Code spans stay code. */
export function inline(text: string): string {
  return visible(text)
    .split(/`([^`|\\\n]+)`/)
    .map((part, index) =>
      index % 2 === 1 ? codeSpan(part) : escapeMarkdown(part).replace(/:(?=\/\/)|(?<=www)\./gi, '\\$&'),
    )
    .join('');
}

/** A step summary that stays under the runner's limit, and lists what it omitted. */
export class Page {
  private text = '';
  private bytes = 0;
  private readonly omitted = new Map<string, number>();

  /**
   * Adds Markdown if it fits, and otherwise counts it under `what`.
   * @param share the fraction of the size limit that the page may reach with this addition.
   */
  add(markdown: string, what = 'other parts', share = 1): boolean {
    const size = Buffer.byteLength(markdown);
    if (this.bytes + size > MAX_BYTES * share) {
      this.omitted.set(what, (this.omitted.get(what) ?? 0) + 1);
      return false;
    }
    this.text += markdown;
    this.bytes += size;
    return true;
  }

  /** @param where says where everything can be read. */
  render(where: string): string {
    if (this.omitted.size === 0) return this.text;
    const parts = [...this.omitted].map(([what, amount]) => `${what} (${amount})`);
    return `${this.text}\n> [!NOTE]\n> Left out, since a summary is limited to 1 MiB: ${parts.join(', ')}. ${where}\n`;
  }
}
