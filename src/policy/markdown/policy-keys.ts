import { normalizeName } from '../../lib/util/text.js';
import type { Source } from '../source.js';
import { readDocument } from './document.js';
import { byPrecedence, sourcesOf, withImports } from './imports.js';
import { mergeDeep, mergeMaps, mergePolicies, type Parts } from './merge.js';

/** A workflow's frontmatter, with what its imports add to the keys that make up the policy. */
export function withImportedPolicy(file: string): Source {
  const workflow = withImports(readDocument(file));
  const mergeKey = (parts: Parts, key: string): Source | undefined => {
    if (normalizeName(key) === 'safeoutputs') return mergePolicies(parts, file);
    return key === 'tools' ? mergeDeep(parts) : parts.find((part) => part.file === file);
  };
  const imported = sourcesOf(byPrecedence(workflow).slice(1));
  return mergeMaps([workflow.source, ...imported], mergeKey, normalizeName);
}
