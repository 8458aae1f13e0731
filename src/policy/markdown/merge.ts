/** Merges the YAML of several files. Each result is a `Source` that still knows the file and line of every part. */

import { nameIn } from '../../lib/fields/composite.js';
import { UsageError } from '../../lib/util/errors.js';
import { canonicalJson, dig, isObject } from '../../lib/util/json.js';
import { normalizeName, quote } from '../../lib/util/text.js';
import { DEFAULT_ID } from '../../outputs/code/push-repo-memory/memory.js';
import { SETTINGS } from '../settings.js';
import { located, type Source } from '../source.js';

/** The values of one key, in the order in which they win. */
export type Parts = readonly [Source, ...Source[]];

export function partOf(source: Source, key: string | number): Source {
  const { file } = source;
  return { file, value: dig(source.value, key), locate: (path) => ({ file, ...source.locate([key, ...path]) }) };
}

function joined(first: Source, value: unknown, parts: ReadonlyMap<string, Source>): Source {
  return {
    file: first.file,
    value,
    locate: ([key, ...rest]) =>
      (key === undefined ? undefined : parts.get(String(key)))?.locate(rest) ?? first.locate([]),
  };
}

function entriesOf(part: Source): Source[] {
  if (Array.isArray(part.value)) return part.value.map((_entry, index) => partOf(part, index));
  return part.value == null ? [] : [part];
}

function listOf(first: Source, entries: readonly Source[]): Source {
  const values = entries.map(({ value }) => value);
  return joined(first, values, new Map(entries.map((entry, index) => [String(index), entry])));
}

/** One list after the other. A single value counts as a list of one, and a first `false` turns all off. */
export function concatenate(parts: Parts): Source {
  return parts[0].value === false ? parts[0] : listOf(parts[0], parts.flatMap(entriesOf));
}

function unite(parts: Parts): Source {
  const all = parts.flatMap(entriesOf);
  const texts = all.map(({ value }) => canonicalJson(value));
  return listOf(
    parts[0],
    all.filter((_entry, index) => texts.indexOf(texts[index] ?? '') === index),
  );
}

/**
 * Merges maps key by key. A part that is no map stands, so that reading it reports the mistake.
 * @param merge gives the value of a key, or undefined to leave it out.
 * @param spelling is the same for two spellings of one key.
 */
export function mergeMaps(
  parts: Parts,
  merge: (values: Parts, key: string) => Source | undefined,
  spelling: (key: string) => string = (key) => key,
): Source {
  const invalid = parts.find(({ value }) => value != null && !isObject(value));
  if (invalid) return invalid;
  const groups: { key: string; maps: Source[]; values: [Source, ...Source[]] }[] = [];
  for (const map of parts) {
    for (const key of Object.keys(map.value ?? {})) {
      // Two spellings in one file stay apart, since that is a mistake to report.
      const group = groups.find((one) => spelling(one.key) === spelling(key) && !one.maps.includes(map));
      group?.maps.push(map);
      if (group) group.values.push(partOf(map, key));
      else groups.push({ key, maps: [map], values: [partOf(map, key)] });
    }
  }
  const merged = groups.flatMap(({ key, values }) => {
    const part = merge(values, key);
    return part ? [[key, part] as const] : [];
  });
  return joined(parts[0], Object.fromEntries(merged.map(([key, { value }]) => [key, value])), new Map(merged));
}

/** Each file keeps the memories that it declares, since its prompt names their folders. Those with one id are merged. */
function mergeMemories(parts: Parts): Source {
  const byId = new Map<unknown, Parts>();
  for (const part of parts.filter(({ value }) => value !== false)) {
    for (const entry of entriesOf(part.value === true || part.value === null ? { ...part, value: {} } : part)) {
      const id = dig(entry.value, 'id') ?? DEFAULT_ID;
      const earlier = byId.get(id);
      byId.set(id, earlier ? [...earlier, entry] : [entry]);
    }
  }
  return listOf(
    parts[0],
    [...byId.values()].map((entries) => mergeDeep(entries)),
  );
}

/** Maps are merged and lists united. A value such as `true` gives way to one with options; otherwise the first wins. */
export function mergeDeep(parts: Parts, key = ''): Source {
  const [first] = parts;
  const [detailed, ...others] = parts.filter(({ value }) => value != null && typeof value !== 'boolean');
  if (first.value === false || !detailed) return parts.find(({ value }) => value != null) ?? first;
  if (parts.length > 1 && normalizeName(key) === 'repomemory') return mergeMemories(parts);
  // The order and the repeats in a command line matter.
  if (others.length === 0 || /args$/i.test(key)) return detailed;
  if ([detailed, ...others].some(({ value }) => Array.isArray(value))) return unite([detailed, ...others]);
  // These lists may be written as one word.
  if (/^(toolsets$|allowed|blocked$|(skip-)?(bots|roles)$)/.test(key)) return unite([detailed, ...others]);
  const [map, ...maps] = [detailed, ...others].filter(({ value }) => isObject(value));
  const spelling = (name: string): string => (name === name.toLowerCase() ? name.replaceAll('_', '-') : name);
  return map === detailed ? mergeMaps([map, ...maps], mergeDeep, spelling) : detailed;
}

/** The workflow's own value, or else that of the only import that has one. */
function onlyOne([first, ...others]: Parts, name: string, workflow: string): Source {
  const [other] = first.file === workflow ? [] : others;
  if (!other) return first;
  const message = `${quote(name)} is also set at ${first.file}:${first.locate([]).line}. Keep one, or set it in the workflow itself, which wins.`;
  throw new UsageError(located(other.file, other.locate([]), message));
}

/** The same, except that two imports may repeat an entry. */
export function pickByName([first, ...others]: Parts, name: string, workflow: string): Source {
  const differing = others.filter(({ value }) => canonicalJson(value) !== canonicalJson(first.value));
  return onlyOne([first, ...differing], name, workflow);
}

/** Collects named entries, such as jobs or variables. */
export function mergeByName(parts: Parts, workflow: string): Source {
  return mergeMaps(parts, (values, name) => pickByName(values, name, workflow));
}

export function mergePolicies(parts: Parts, workflow: string): Source {
  const mergeKey = (values: Parts, key: string): Source => {
    const name = normalizeName(key);
    if (name === 'jobs' || name === 'env') return mergeByName(values, workflow);
    if (name === 'messages') return mergeMaps(values, ([first]) => first, normalizeName);
    if (name === 'needs') return unite(values);
    if (name === 'steps') return concatenate(values);
    return nameIn(SETTINGS, key) ? values[0] : onlyOne(values, key, workflow);
  };
  return mergeMaps(parts, mergeKey, normalizeName);
}
