import { Document, isMap, isScalar, visit } from 'yaml';

const SHORT_LIST = 240;

/** A blank line between a lock's parts and between its jobs, and each job's permissions on one line. */
function layOut(lock: Document): void {
  const jobs = lock.get('jobs');
  for (const map of [lock.contents, jobs]) {
    for (const { key } of isMap(map) ? map.items.slice(1) : []) if (isScalar(key)) key.spaceBefore = true;
  }
  for (const { value: job } of isMap(jobs) ? jobs.items : []) {
    const permissions = isMap(job) && job.get('permissions');
    if (isMap(permissions)) permissions.flow = true;
  }
}

/** Readable YAML: no folded lines, no aliases, and short lists on one line. */
export function toYaml(value: unknown, isLock = false): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, list) {
      const words = list.items.map((item) => (isScalar(item) && item.value !== null ? String(item.value) : '\n'));
      list.flow = words.join(', ').length <= SHORT_LIST && !words.some((word) => /[\n{]/.test(word));
    },
  });
  if (isLock) layOut(document);
  return document.toString({ lineWidth: 0, nullStr: '', flowCollectionPadding: false, doubleQuotedAsJSON: true });
}
