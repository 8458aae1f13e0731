import type { Plugin } from 'esbuild';

/**
 * Classes that a dependency always constructs, for a feature that we never use. Each is replaced by one whose methods
 * throw, so that using the feature fails loudly.
 */
const UNUSED = [
  {
    feature: "The MCP server's elicitation",
    importer: /@modelcontextprotocol.sdk.dist.esm.server.index\.js$/,
    filter: /\/ajv-provider\.js$/,
    name: 'AjvJsonSchemaValidator',
    methods: ['getValidator'],
  },
  {
    feature: "markdown-it's linkify option",
    importer: /markdown-it\.mjs$/,
    filter: /^linkify-it$/,
    name: 'LinkifyIt',
    methods: ['test', 'match', 'matchAtStart'],
  },
];

export const withoutUnusedPackages: Plugin = {
  name: 'without-unused-packages',
  setup(build) {
    for (const { feature, importer, filter, name, methods } of UNUSED) {
      const message = JSON.stringify(`${feature} is left out of the bundle. See scripts/bundling/unused-packages.ts.`);
      const contents = `export class ${name} { ${methods.map((method) => `${method}() { throw new Error(${message}); }`).join(' ')} }`;
      build.onResolve({ filter }, (args) =>
        importer.test(args.importer) ? { path: name, namespace: 'unused' } : null,
      );
      build.onLoad({ filter: new RegExp(`^${name}$`), namespace: 'unused' }, () => ({ contents }));
    }
  },
};
