import { Ajv, type Options } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import type { Plugin } from 'esbuild';

/** A module that exports the schema's validator as `validate`. https://ajv.js.org/standalone.html */
function compileToModule(schema: object, options: Options = {}): string {
  const ajv = new Ajv({ ...options, code: { source: true, esm: true } });
  return standalone(ajv, ajv.compile(schema));
}

export async function typeValidatorModule(name: string): Promise<string> {
  const { schemaOf } = await import('../../src/lib/fields/composite.js');
  const { REGISTRY } = await import('../../src/outputs/registry.js');
  const { AJV_OPTIONS } = await import('../../src/pipeline/gate/compile-validator.js');
  const type = REGISTRY.find((one) => one.name === name);
  if (!type) throw new Error(`There is no type ${name}.`);
  return compileToModule(schemaOf(type.fields), AJV_OPTIONS);
}

export async function changeValidatorModule(): Promise<string> {
  const { CHANGE_SCHEMA } = await import('../../src/lib/git/change-schema.js');
  return compileToModule(CHANGE_SCHEMA);
}

/** Each type's validator is a file of its own, because a run needs few of them and together they are large. */
async function tableOfValidators(): Promise<string> {
  const { REGISTRY } = await import('../../src/outputs/registry.js');
  const entries = REGISTRY.map(({ name }) => `'${name}': async () => (await import('validate-${name}')).validate`);
  return `export const PRECOMPILED = { ${entries.join(', ')} };`;
}

/** Compiles the schemas that are known at build time, so that only a custom type needs ajv when it runs. */
export const precompiledValidators: Plugin = {
  name: 'precompiled-validators',
  setup({ onLoad, onResolve }) {
    const table = /src.pipeline.gate.precompiled\.ts$/;
    onLoad({ filter: table }, async () => ({ contents: await tableOfValidators() }));
    onResolve({ filter: /^validate-/ }, ({ path, importer }) =>
      table.test(importer) ? { path, namespace: 'validator' } : null,
    );
    onLoad({ filter: /^validate-/, namespace: 'validator' }, async ({ path }) => ({
      contents: await typeValidatorModule(path.slice('validate-'.length)),
    }));
    onLoad({ filter: /src.lib.git.change-validator\.ts$/ }, async () => ({ contents: await changeValidatorModule() }));
  },
};
