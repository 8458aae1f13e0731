import type { Plugin } from 'esbuild';

/** Packages that do work as they load, and that most runs never call. They export only functions. */
const LAZY = [
  { filter: /^picomatch$/, from: 'picomatch', names: ['default'] },
  { filter: /^proper-lockfile$/, from: 'proper-lockfile', names: ['lock'] },
  {
    filter: /^entities(\/decode)?$/,
    from: 'entities/decode',
    names: ['decodeHTML', 'decodeHTMLStrict', 'decodeHTMLAttribute'],
  },
];

/** Starts each of those packages at the first call of one of its functions. */
export const lazyPackages: Plugin = {
  name: 'lazy-packages',
  setup({ onLoad, onResolve, initialOptions }) {
    for (const { filter, from, names } of LAZY) {
      const exported = names.map((name, index) => {
        const member = name === 'default' ? '' : `.${name}`;
        return `const call${index} = (...args) => load()${member}(...args); export { call${index} as ${name} };`;
      });
      const contents = `let loaded; const load = () => (loaded ??= require('${from}'));\n${exported.join('\n')}`;
      onResolve({ filter }, ({ namespace }) => (namespace === 'lazy' ? null : { path: from, namespace: 'lazy' }));
      onLoad({ filter, namespace: 'lazy' }, () => ({ contents, resolveDir: initialOptions.absWorkingDir }));
    }
  },
};
