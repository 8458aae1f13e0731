import { dig, isObject } from '../../lib/util/json.js';
import type { YamlEditor } from './yaml-editor.js';

/** Old keys, by their path, and today's names. `*` is any key. */
const RENAMED: Readonly<Record<string, string>> = {
  timeout_minutes: 'timeout-minutes',
  'safe-inputs': 'mcp-scripts',
  'on.command': 'slash_command',
  'tools.github.toolset': 'toolsets',
  'tools.github.app': 'github-app',
  'safe-outputs.app': 'github-app',
  'safe-outputs.max-bot-mentions': 'max-closing-keywords',
  'safe-outputs.*.protected-files-policy': 'protected-files',
  'github-app.app-id': 'client-id',
  '*.github-app.app-id': 'client-id',
  '*.*.github-app.app-id': 'client-id',
};

/** Top-level keys that now stand under `on`, and their names there. */
const MOVED_TO_ON: Readonly<Record<string, string>> = {
  command: 'slash_command',
  bots: 'bots',
  'skip-bots': 'skip-bots',
  'skip-roles': 'skip-roles',
};

function pathsMatching(value: unknown, [step, ...rest]: readonly string[]): string[][] {
  if (step === undefined) return [[]];
  const keys = Object.keys(isObject(value) ? value : {}).filter((key) => step === '*' || key === step);
  return keys.flatMap((key) => pathsMatching(dig(value, key), rest).map((path) => [key, ...path]));
}

/** Returns a sentence for each edit. A key that stands beside its new name is left for the compiler to judge. */
export function renameOldKeys(editor: YamlEditor, expandOn: () => void): string[] {
  const changes: string[] = [];
  for (const [pattern, name] of Object.entries(RENAMED)) {
    for (const path of pathsMatching(editor.value, pattern.split('.'))) {
      if (dig(editor.value, ...path.slice(0, -1), name) !== undefined) continue;
      editor.rename(path, name);
      changes.push(`${path.join('.')} is now called ${name}.`);
    }
  }
  for (const [key, name] of Object.entries(MOVED_TO_ON)) {
    if (dig(editor.value, key) === undefined || dig(editor.value, 'on', name) !== undefined) continue;
    expandOn();
    editor.moveInto(key, 'on', name);
    changes.push(`${key} is now on.${name}.`);
  }
  return changes;
}
