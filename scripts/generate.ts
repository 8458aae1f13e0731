/** Writes everything that is derived from the registry: schemas/, the reference pages, and the apply action's outputs. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { REGISTRY } from '../src/outputs/registry.js';
import { ROOT } from './build.js';

function actionMetadata(): string {
  const [head] = /^[\s\S]*`npm run generate`\.\n/.exec(readFileSync(join(ROOT, 'action.yml'), 'utf8')) ?? [];
  const outputs = REGISTRY.flatMap((type) => Object.entries(type.outputs ?? {})).map(([name, { description }]) => [
    name,
    { description },
  ]);
  return head + stringify(Object.fromEntries(outputs), { lineWidth: 0 }).replace(/^(?=.)/gm, '  ');
}

writeFileSync(join(ROOT, 'action.yml'), actionMetadata());
