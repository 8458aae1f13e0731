import { Ajv, type Options } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { type Plugin, transform } from 'esbuild';

/**
 * An expression that makes the validator for a schema: https://ajv.js.org/standalone.html. The code is kept in a string,
 * as in ajv itself, so that Node.js parses only the validators that a run uses.
 */
async function validatorExpression(schema: object, options: Options = {}): Promise<string> {
  const ajv = new Ajv({ ...options, code: { source: true, esm: true } });
  const source = standalone(ajv, ajv.compile(schema));
  if (source.includes('require(')) throw new Error(`This schema needs ajv at run time: ${JSON.stringify(schema)}`);
  const body = source.replace(/export const validate = \w+;export default (\w+);(.*)/s, '$2;return $1;');
  const { code } = await transform(`function make(){${body}}`, { minify: true });
  return `new Function(${JSON.stringify(code.slice(code.indexOf('{') + 1, code.lastIndexOf('}')))})()`;
}

/** The code that takes the place of src/pipeline/gate/precompiled.ts. */
export async function typeValidators(): Promise<string> {
  const { schemaOf } = await import('../../src/lib/fields/composite.js');
  const { REGISTRY } = await import('../../src/outputs/registry.js');
  const { AJV_OPTIONS } = await import('../../src/pipeline/gate/compile-validator.js');
  const entries = REGISTRY.map(
    async ({ name, fields }) => `'${name}': () => ${await validatorExpression(schemaOf(fields), AJV_OPTIONS)}`,
  );
  return `export const PRECOMPILED = { ${(await Promise.all(entries)).join(', ')} };`;
}

/** The code that takes the place of src/lib/git/change-validator.ts. */
export async function changeValidator(): Promise<string> {
  const { CHANGE_SCHEMA } = await import('../../src/lib/git/change-schema.js');
  return `export const changeValidator = () => ${await validatorExpression(CHANGE_SCHEMA)};`;
}

/** Compiles the schemas that are known at build time, so that only a custom type needs ajv when it runs. */
export const precompiledValidators: Plugin = {
  name: 'precompiled-validators',
  setup({ onLoad }) {
    onLoad({ filter: /src.pipeline.gate.precompiled\.ts$/ }, async () => ({ contents: await typeValidators() }));
    onLoad({ filter: /src.lib.git.change-validator\.ts$/ }, async () => ({ contents: await changeValidator() }));
  },
};
