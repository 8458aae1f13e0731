import { Document, isMap, isScalar, visit } from 'yaml';

const SHORT_LIST = 160;

/** YAML for people: no folded lines, no aliases, short lists on one line, and a blank line between a lock's parts. */
export function toYaml(value: unknown, spaced = false): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, list) {
      const words = list.items.map((item) => (isScalar(item) && item.value !== null ? String(item.value) : '\n'));
      list.flow = words.join(', ').length <= SHORT_LIST && !words.some((word) => /[\n{]/.test(word));
    },
  });
  for (const map of spaced ? [document.contents, document.get('jobs')] : []) {
    for (const { key } of isMap(map) ? map.items.slice(1) : []) if (isScalar(key)) key.spaceBefore = true;
  }
  return document.toString({ lineWidth: 0, nullStr: '', flowCollectionPadding: false, doubleQuotedAsJSON: true });
}
