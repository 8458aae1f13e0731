import { readFileSync } from 'node:fs';
import type { Plugin } from 'esbuild';

/** A top-level `const …Schema = …;`, up to the next line that starts a statement or a comment. */
const SCHEMA = /^((?:export )?const \w+Schema = )(.*?);$(?=\n[a-z/])/gms;

/**
 * The MCP SDK builds a zod schema for every message of the protocol as it loads. Marked as pure, those that no code uses
 * are left out. `jitless` stops zod from generating a parser for each, which pays off only after thousands of messages.
 */
function withOnlyUsedSchemas(source: string): string {
  return `z.config({ jitless: true });\n${source.replace(SCHEMA, '$1/* @__PURE__ */ (() => $2)();')}`;
}

/** esbuild does not escape regular expressions, and one wide character makes V8 keep a whole chunk in two-byte form. */
function inAscii(source: string): string {
  return source.replace(/[^\0-\x7f]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** markdown-it sets its class fields through a slow helper for old browsers. None of them has a setter. */
function withPlainFields(source: string): string {
  return source.replace(/_defineProperty\(\s*this,\s*(?:\/\*.*?\*\/\s*)?"(\w+)",/gs, 'this.$1 = (');
}

/** Changes to dependencies that make them faster, and leave what they do as it is. */
export const fasterLoading: Plugin = {
  name: 'faster-loading',
  setup({ onLoad }) {
    const patch = (filter: RegExp, change: (source: string) => string): void =>
      onLoad({ filter }, ({ path }) => ({ contents: change(readFileSync(path, 'utf8')) }));
    patch(/@modelcontextprotocol.sdk.dist.esm.types\.js$/, withOnlyUsedSchemas);
    patch(/markdown-it\.mjs$/, (source) => inAscii(withPlainFields(source)));
  },
};
