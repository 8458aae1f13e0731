/**
 * Writes the part of GitHub's OpenAPI description that the fake GitHub serves, as JSON Schema.
 *
 *   npx tsx scripts/extract-openapi.ts [FOLDER]
 *
 * FOLDER is an unpacked @octokit/openapi. Without it the package is fetched; at 400 MB it is no dependency.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Operation, Schema } from '../test/support/fake-github/openapi.js';
import { routes } from '../test/support/fake-github/rest/index.js';

type Source = Schema & { oneOf?: Source[] };
type Content = { $ref?: string; required?: boolean; content?: Record<string, { schema?: Source }> };
type Parameter = { $ref?: string; name: string; in: string; required?: boolean; schema: Source };
type SourceOperation = { parameters?: Parameter[]; requestBody?: Content; responses: Record<string, Content> };
interface Description {
  paths: Record<string, Record<string, SourceOperation>>;
  components: Record<string, Record<string, unknown>>;
}

const PACKAGE = '@octokit/openapi@24.0.0';
const DESCRIPTION = 'generated/api.github.com.json';
const OUTPUT = new URL('../test/support/fake-github/openapi.generated.json', import.meta.url);
const KEPT = /^(type|nullable|format|enum|required|pattern|uniqueItems|(min|max)(imum|Length|Items|Properties))$/;

class Extractor {
  readonly schemas: Record<string, Schema> = {};

  constructor(private readonly description: Description) {}

  operation(route: string): Operation {
    const [method = '', path = ''] = route.split(' ');
    const source = this.description.paths[path]?.[method.toLowerCase()];
    if (!source) throw new Error(`GitHub describes no route ${route}`);
    const parameters = (source.parameters ?? []).map((parameter) => this.follow(parameter));
    // Described as one date-time, but documented to take a range such as `>=2025-01-01`.
    for (const parameter of parameters) if (parameter.name === 'created') parameter.schema = { type: 'string' };
    const body = source.requestBody && this.json(source.requestBody);
    // GitHub ignores a property that it does not know. Here it is an error, since it is most likely a typo.
    if (body?.properties) body.additionalProperties ??= false;
    const successes = Object.entries(source.responses).filter(([status]) => Number(status) < 400);
    return {
      path: this.parameters(parameters, 'path'),
      query: this.parameters(parameters, 'query'),
      body: body ?? undefined,
      bodyRequired: source.requestBody?.required,
      replies: Object.fromEntries(successes.map(([status, reply]) => [status, this.json(reply)])),
    };
  }

  private parameters(all: Parameter[], place: string): Schema {
    const here = all.filter((parameter) => parameter.in === place);
    return {
      type: 'object',
      properties: Object.fromEntries(here.map(({ name, schema }) => [name, this.convert(schema)])),
      required: here.filter(({ required }) => required).map(({ name }) => name),
      additionalProperties: false,
    };
  }

  private json(content: Content): Schema | null {
    const schema = this.follow(content).content?.['application/json']?.schema;
    return schema ? this.convert(schema) : null;
  }

  private follow<T extends { $ref?: string }>(value: T): T {
    const [, , section = '', name = ''] = value.$ref?.split('/') ?? [];
    return value.$ref ? (this.description.components[section]?.[name] as T) : value;
  }

  private convert(source: Source): Schema {
    if (source.$ref) {
      const name = source.$ref.split('/').at(-1) ?? '';
      if (!this.schemas[name]) {
        this.schemas[name] = {};
        this.schemas[name] = this.convert(this.follow(source));
      }
      return { $ref: name };
    }
    const schema: Schema = Object.fromEntries(Object.entries(source).filter(([key]) => KEPT.test(key)));
    const { properties, items, additionalProperties: others } = source;
    if (properties)
      schema.properties = Object.fromEntries(
        Object.entries(properties).map(([key, value]) => [key, this.convert(value)]),
      );
    if (items) schema.items = this.convert(items);
    if (others !== undefined) schema.additionalProperties = typeof others === 'object' ? this.convert(others) : others;
    // The description's `oneOf` branches often overlap, so that real replies match several.
    schema.anyOf = (source.oneOf ?? source.anyOf)?.map((branch) => this.convert(branch));
    schema.allOf = source.allOf?.map((part) => this.convert(part));
    if (!schema.nullable) return { ...schema, nullable: undefined };
    if (!schema.type || schema.anyOf || schema.allOf)
      return { anyOf: [{ type: 'null' }, { ...schema, nullable: undefined }] };
    return { ...schema, enum: schema.enum && [...new Set([...schema.enum, null])] };
  }
}

function extract(folder: string): void {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const { name, version, license } = JSON.parse(read('package.json'));
  const extractor = new Extractor(JSON.parse(read(DESCRIPTION)));
  const names = routes.map((route) => route.name).sort();
  const operations = Object.fromEntries(names.map((route) => [route, extractor.operation(route)]));
  const source = { name, version, license, notice: read('LICENSE') };
  writeFileSync(OUTPUT, `${JSON.stringify({ source, operations, schemas: extractor.schemas })}\n`);
  console.log(`Extracted ${names.length} routes from ${name} ${version}.`);
}

function fetchAndExtract(): void {
  const cwd = mkdtempSync(join(tmpdir(), 'openapi-'));
  try {
    const archive = execFileSync('npm', ['pack', '--silent', PACKAGE], { cwd, encoding: 'utf8' }).trim();
    execFileSync(
      'tar',
      [
        'xzf',
        archive,
        '--strip-components=1',
        ...['package.json', 'LICENSE', DESCRIPTION].map((name) => `package/${name}`),
      ],
      { cwd },
    );
    extract(cwd);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

if (process.argv[2]) extract(process.argv[2]);
else fetchAndExtract();
