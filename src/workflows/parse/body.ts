import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { object } from '../../lib/fields/composite.js';
import type { Values } from '../../lib/fields/field.js';
import { UsageError } from '../../lib/util/errors.js';
import { isInside } from '../../lib/util/files.js';
import { isObject } from '../../lib/util/json.js';
import { quote } from '../../lib/util/text.js';
import { located, type Position, type Source } from '../../policy/source.js';
import { type Document, findRepositoryRoot, readDocument } from './document.js';
import { SHARED } from './frontmatter.js';
import { WorkflowProblems } from './problems.js';
import { type Line, sectionOf } from './source-lines.js';
import { type SubAgent, splitSubAgents } from './sub-agents.js';

const DIRECTIVE = /^(?:@(?:include|import)(\?)?[ \t]+(.+)|\{\{#import(\?)?:?[ \t]+(.+)\}\}\s*)$/;
const MAX_INCLUDES = 200;

type Shared = Values<typeof SHARED>;
type ToolConfig = Pick<Shared, 'tools' | 'mcp-servers'>;

export interface Body {
  readonly prompt: readonly Line[];
  readonly agents: readonly SubAgent[];
  /** The workflow's tools and servers, merged with those of its included files. */
  readonly toolConfig: ToolConfig;
  /** The frontmatter of each file that it includes. */
  readonly sources: readonly Source[];
  readonly warnings: readonly string[];
}

/** Lists are joined and maps merged; for other values, the first wins. */
function merge(first: unknown, second: unknown, key = ''): unknown {
  if (Array.isArray(first) && Array.isArray(second) && !/args$/i.test(key)) return [...new Set([...first, ...second])];
  if (!isObject(first) || !isObject(second)) return first ?? second;
  const keys = Object.keys({ ...first, ...second });
  return Object.fromEntries(keys.map((name) => [name, merge(first[name], second[name], name)]));
}

interface IncludeRequest extends Position {
  /** `path` or `path#Heading`. */
  readonly target: string;
  readonly file: string;
  readonly optional?: boolean;
}

class BodyAssembler {
  readonly agents: SubAgent[] = [];
  readonly sources: Source[] = [];
  readonly warnings = new Set<string>();
  toolConfig: ToolConfig = {};
  private readonly root: string;
  /** The real paths of the files that are being read, outermost first. */
  private readonly open: string[] = [];
  private readonly imported = new Set<string>();

  constructor(file: string) {
    this.root = findRepositoryRoot(file);
  }

  expand({ source, lines, warnings }: Document, { imports = [], tools, 'mcp-servers': servers }: Shared): Line[] {
    const { file } = source;
    for (const warning of warnings) this.warnings.add(warning);
    this.open.push(realpathSync(file));
    this.toolConfig = merge(this.toolConfig, { tools, 'mcp-servers': servers }) as ToolConfig;
    const before = imports.flatMap((target, index) => {
      const key = resolve(dirname(file), target);
      if (this.imported.has(key)) return [];
      const found = this.include({ target, file, ...source.locate(['imports', index]) });
      this.imported.add(key);
      return found;
    });
    const { prompt, agents } = splitSubAgents(lines);
    for (const agent of agents) this.addAgent({ ...agent, lines: this.expandIncludes(agent.lines) });
    const expanded = [...before, ...this.expandIncludes(prompt)];
    this.open.pop();
    return expanded;
  }

  private addAgent(agent: SubAgent): void {
    const { file, line } = agent.heading;
    const other = this.agents.find(({ name }) => name === agent.name)?.heading;
    if (!other) this.agents.push(agent);
    else if (other.file !== file || other.line !== line) {
      const message = `The sub-agent "${agent.name}" is already defined at ${other.file}:${other.line}. Rename one.`;
      throw new UsageError(located(file, { line, column: 1 }, message));
    }
  }

  private expandIncludes(lines: readonly Line[]): Line[] {
    return lines.flatMap((line) => {
      const found = DIRECTIVE.exec(line.prose);
      const target = (found?.[2] ?? found?.[4])?.trim();
      return target
        ? this.include({ ...line, column: 1, target, optional: Boolean(found?.[1] ?? found?.[3]) })
        : [line];
    });
  }

  private include(request: IncludeRequest): Line[] {
    const refuse = (cause: string): UsageError =>
      new UsageError(located(request.file, request, `Cannot include ${quote(request.target)}: ${cause}.`));
    const [, path = '', section] = /^([^#]*)(?:#(.+))?$/.exec(request.target) ?? [];
    const file = path.startsWith('.github/') ? join(this.root, path) : join(dirname(request.file), path);
    const outside = 'it is outside the repository. Copy it in, and give its path from this file';
    if (isAbsolute(path)) throw refuse(outside);
    if (!existsSync(file) || !statSync(file).isFile()) {
      if (request.optional) return [];
      throw refuse(`there is no file ${file}. Paths start at the file that names them, and nothing is downloaded`);
    }
    const real = realpathSync(file);
    if (!isInside(this.root, real) || isInside(join(this.root, '.git'), real)) throw refuse(outside);
    if (this.open.includes(real)) {
      const chain = [...this.open.slice(this.open.indexOf(real)), real].map((one) => relative(this.root, one));
      throw refuse(`the files form a cycle (${chain.join(' → ')}). Remove one of the references`);
    }
    if (this.sources.length >= MAX_INCLUDES) throw refuse(`a workflow may include at most ${MAX_INCLUDES} files`);

    const { source, lines: all, warnings } = readDocument(file);
    const lines = section ? sectionOf(all, section.trim()) : all;
    if (!lines) throw refuse('the file has no such heading');
    const problems = new WorkflowProblems(source, 'An included file gives only "tools", "mcp-servers" and "imports".');
    const shared = object(SHARED).read(source.value ?? {}, [], problems) ?? {};
    problems.throwIfAny();
    this.sources.push(source);
    return this.expand({ source, lines, warnings }, shared);
  }
}

/** A workflow's text with its imports and includes in place, and its sub-agents taken out. */
export function assembleBody(document: Document, frontmatter: Shared): Body {
  const assembler = new BodyAssembler(document.source.file);
  const prompt = assembler.expand(document, frontmatter);
  const { agents, toolConfig, sources, warnings } = assembler;
  return { prompt, agents, toolConfig, sources, warnings: [...warnings] };
}
