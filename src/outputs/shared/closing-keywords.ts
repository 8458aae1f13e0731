import { boolean } from '../../lib/fields/scalars.js';
import { KEYWORD } from '../../lib/sanitize/names.js';
import type { CheckContext } from '../context.js';

export const CLOSING_KEYWORDS_OPTION = {
  'normalize-closing-keywords': boolean(
    'Remove the backticks that the agent put around a phrase such as `Closes #1`. The phrase closes the issue only if `max-closing-keywords` allows it.',
  ),
};

/** The first two choices match a fenced block and a longer code span, so that a phrase inside them is left alone. */
const CODE = new RegExp(
  String.raw`^ *(\x60{3,}|~{3,})[^]*?(?:^ *\1|(?![^]))|\x60{2,}[^\n]*?\x60{2,}|\x60((?:${KEYWORD}):? +(?:[\w-]+/[\w.-]+)?#\d+)\x60|\x60[^\x60\n]*\x60`,
  'gim',
);

/** For `check`. The body is sanitized again, so the policy's limit on closing keywords still holds. */
export function withPlainClosingKeywords<Item extends { readonly body: string }>(
  item: Item,
  options: { readonly 'normalize-closing-keywords'?: boolean },
  { clean }: CheckContext,
): Item {
  if (!options['normalize-closing-keywords']) return item;
  const body = item.body.replace(CODE, (code, _fence, phrase?: string) => phrase ?? code);
  return body === item.body ? item : { ...item, body: clean(body, 'markdown') };
}
