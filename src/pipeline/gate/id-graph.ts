import type { DroppedLine } from '../../lib/recording/manifest.js';
import type { Run } from '../../lib/run-context/run.js';
import { Refusal } from '../../lib/util/errors.js';
import { joinWithOr } from '../../lib/util/text.js';
import type { Admitted } from './recording-validator.js';
import { checkRepo } from './target.js';
import { type IdUse, idDeclaredBy, idUses } from './temporary-ids.js';

/** A use of a temporary id that apply could never resolve. */
export interface IdProblem {
  readonly item: Admitted;
  /** Every line that is involved. */
  readonly lines: readonly number[];
  readonly reason: string;
}

/** The dependencies between items: an item that uses a temporary id depends on the item that declares it. */
export class IdGraph {
  readonly creators = new Map<string, Admitted>();

  constructor(
    private readonly items: readonly Admitted[],
    dismissed: readonly DroppedLine[],
  ) {
    const byLine = new Map(items.map((item) => [item.line, item]));
    // A duplicate's id is an alias for the first item. The manifest is untrusted, so check that its type creates something.
    for (const { temporaryId, repeats = 0 } of dismissed) {
      const first = byLine.get(repeats);
      if (temporaryId && first?.rule.type.creates) this.creators.set(temporaryId, first);
    }
    for (const item of items) {
      const id = idDeclaredBy(item);
      if (id) this.creators.set(id, item);
    }
  }

  /** Whether an item depends on another, directly or transitively. */
  needs(item: Admitted, other: Admitted): boolean {
    const reached = new Set([item]);
    for (const one of reached) for (const creator of this.creatorsFor(one, () => true)) reached.add(creator);
    return reached.has(other);
  }

  problems(run: Run): IdProblem[] {
    const users = this.items.filter((item) => idUses(item).length > 0);
    if (users.length === 0) return [];
    const invalidUses = users.flatMap((item) =>
      idUses(item).flatMap((use) => {
        const creator = this.creators.get(use.id);
        const reason = creator && checkUse(item, use, creator, run);
        return reason ? { item, lines: [item.line, creator.line], reason } : [];
      }),
    );
    // Each late field is a relation of its own: an issue may well be blocked by its sub-issue.
    const lateFields = new Set(users.flatMap((item) => idUses(item).flatMap(({ late, field }) => (late ? field : []))));
    const lateCycles = [...lateFields].flatMap((name) => this.cycles(({ late, field }) => late && field === name));
    return [...invalidUses, ...this.cycles(({ late }) => !late), ...lateCycles];
  }

  private creatorsFor(item: Admitted, include: (use: IdUse) => boolean): Admitted[] {
    return idUses(item).flatMap((use) => (include(use) && this.creators.get(use.id)) || []);
  }

  /** An iterative depth-first search, since a long chain of items would overflow the call stack. */
  private cycles(include: (use: IdUse) => boolean): IdProblem[] {
    const found = new Map<Admitted, IdProblem>();
    const visited = new Set<Admitted>();
    const depths = new Map<Admitted, number>();
    const path: { item: Admitted; next: Admitted[] }[] = [];
    const enter = (item: Admitted): void => {
      visited.add(item);
      depths.set(item, path.length);
      path.push({ item, next: this.creatorsFor(item, include) });
    };
    for (const start of this.items) {
      if (!visited.has(start)) enter(start);
      for (let top = path.at(-1); top; top = path.at(-1)) {
        const next = top.next.pop();
        const depth = next && depths.get(next);
        if (!next) {
          depths.delete(top.item);
          path.pop();
        } else if (depth === undefined) {
          if (!visited.has(next)) enter(next);
        } else if (!found.has(top.item)) {
          const cycle = path.slice(depth).map(({ item }) => item);
          const lines = cycle.map(({ line }) => line);
          const shown = [...lines.slice(0, 10), ...(lines.length > 10 ? ['…'] : []), next.line].join(' → ');
          const reason = `Temporary ids form a cycle (lines ${shown}), so no item can go first. Remove one reference.`;
          for (const item of cycle) found.set(item, { item, lines, reason });
        }
      }
    }
    return [...found.values()];
  }
}

function checkUse({ rule }: Admitted, { id, field }: IdUse, creator: Admitted, run: Run): string | undefined {
  const { type, options } = rule;
  const { creates } = creator.rule.type;
  if (!field || !creates) return undefined;
  if (creates === 'comment') return `${id} names a comment, which cannot be a target.`;
  const named: readonly unknown[] = type.fields[field]?.refersTo ?? type.target?.kinds ?? [type.creates];
  const kinds = named.filter((kind) => options[`${kind}s`] !== false);
  if (!kinds.includes(creates)) {
    const wanted = joinWithOr(kinds.map((kind) => `${String(kind).replace('-', ' ')}s`));
    return `"${field}" of ${type.name} is for ${wanted}, and ${id} names the ${creates.replace('-', ' ')} of item ${creator.line}.`;
  }
  try {
    if (creator.repo && creates !== 'project') checkRepo(rule, creator.repo, run);
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return `${id} is created in another repository. ${error.message}`;
    throw error;
  }
}
