/** Writes all that is derived from the source: schemas/, the apply action's outputs, and the manual's tables. */
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FRONTMATTER_SCHEMA } from '../src/workflows/parse/frontmatter.js';
import { ROOT } from './build.js';
import { actionTables, rootAction } from './generate/actions.js';
import { auditSizes } from './generate/audit-sizes.js';
import { frontmatterTables } from './generate/frontmatter.js';
import { reference } from './generate/reference.js';
import { schemas } from './generate/schemas.js';

writeFileSync(join(ROOT, 'action.yml'), rootAction());

rmSync(join(ROOT, 'schemas'), { recursive: true, force: true });
mkdirSync(join(ROOT, 'schemas'));
for (const [name, schema] of Object.entries(schemas(FRONTMATTER_SCHEMA))) {
  writeFileSync(join(ROOT, 'schemas', name), `${JSON.stringify(schema, null, 2)}\n`);
}

const parts = { ...reference(), ...frontmatterTables(), ...actionTables(), 'audit-sizes': await auditSizes() };
for (const page of readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'))) {
  const path = join(ROOT, 'docs', page);
  const text = readFileSync(path, 'utf8').replace(
    /^(<!-- generated: (\S+) -->\n)[\s\S]*?^(?=<!-- end -->)/gm,
    (_whole, mark, name) => {
      if (parts[name] === undefined) throw new Error(`docs/${page} asks for "${name}", which nothing generates.`);
      return `${mark}${parts[name]}\n`;
    },
  );
  writeFileSync(path, text);
}
