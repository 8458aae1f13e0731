import { dirname } from 'node:path';
import { itemHash, logCall } from '../../lib/recording/call-log.js';
import { folderPayloads } from '../../lib/recording/payloads.js';
import type { Run } from '../../lib/run-context/run.js';
import { redactSecrets } from '../../lib/sanitize/secrets.js';
import { messageOf, Refusal } from '../../lib/util/errors.js';
import { asNumber, type JsonObject } from '../../lib/util/json.js';
import { excerpt, normalizeName, quote } from '../../lib/util/text.js';
import type { Workspace } from '../../outputs/context.js';
import { toolName } from '../../outputs/definition.js';
import type { Policy, Rule } from '../../policy/policy.js';
import { type Accepted, Gate, itemOf } from '../gate/gate.js';
import { IdGraph } from '../gate/id-graph.js';
import { type Admitted, RecordingValidator, WITHDRAW, WITHDRAW_FIELDS } from '../gate/recording-validator.js';
import { idDeclaredBy, idsUsedBy } from '../gate/temporary-ids.js';
import { readFields } from '../gate/validate.js';
import { Journal } from './journal.js';
import { type Tool, toolsOf } from './tools.js';

export interface CollectorSettings {
  readonly policy: Policy;
  readonly run: Run;
  /** The recording's `outputs.jsonl`. */
  readonly file: string;
  readonly workspace: Workspace;
}

/** The item is in the recording already, so nothing is lost by this refusal. */
class Duplicate extends Refusal {}

/** Answers tool calls. The budget is computed from the recording's file, so it survives a restart. */
export class Recorder {
  private readonly gate: Gate;
  private readonly journal: Journal;
  private readonly tools: readonly Tool[];
  private validator: RecordingValidator;

  constructor(private readonly settings: CollectorSettings) {
    const { policy, run, file, workspace } = settings;
    this.gate = new Gate(policy, { run, workspace, payloads: folderPayloads(dirname(file)), isCollaborator: 'later' });
    this.journal = new Journal(file);
    this.tools = toolsOf(policy, run);
    this.validator = new RecordingValidator(this.gate);
  }

  /** The reply to an accepted call. Throws a `Refusal`, having recorded nothing, for any other. */
  async call(name: string, args: JsonObject): Promise<string> {
    try {
      return await this.handleCall(name, args);
    } catch (error) {
      return this.refuse(name, error);
    }
  }

  /** The names of a tool's fields. An unknown tool has none. */
  fieldsOf(name: string): string[] {
    return Object.keys(this.findTool(name)?.definition.inputSchema.properties ?? {});
  }

  /** Logs why a call failed, for the run's summary, and throws the error. */
  async refuse(name: string, error: unknown): Promise<never> {
    if (error instanceof Duplicate) throw error;
    const tool = this.findTool(name)?.definition.name ?? excerpt(redactSecrets(name));
    const refused = redactSecrets(messageOf(error));
    // The agent needs the first error, not one from the log.
    await this.withCurrentRecording(() => logCall(this.settings.file, { tool, refused })).catch(() => {});
    throw error;
  }

  private async handleCall(name: string, args: JsonObject): Promise<string> {
    if (name === WITHDRAW) return this.withCurrentRecording(() => this.withdraw(args));
    const { rule, variant, definition } = this.requireTool(name);
    const { type: _named, ...given } = args;
    const fields = variant ? variant.item(readFields(variant.fields, args, true, () => {})) : given;
    // Capturing a change takes a while, so it is done before the lock is taken.
    const item = await this.gate.validate({ ...fields, type: rule.type.name }, true);
    return this.withCurrentRecording(() => this.record(definition.name, item));
  }

  private findTool(name: string): Tool | undefined {
    return this.tools.find(({ definition }) => normalizeName(definition.name) === normalizeName(name));
  }

  private requireTool(name: string): Tool {
    const tool = this.findTool(name);
    if (tool) return tool;
    const names = this.tools.map(({ definition }) => definition.name);
    throw new Refusal(`The policy enables no tool named ${quote(name)}. The tools are: ${names.join(', ')}.`);
  }

  private withCurrentRecording<T>(step: () => Promise<T> | T): Promise<T> {
    return this.journal.withLock(async () => {
      const { entries, restarted } = this.journal.readAppended();
      if (restarted) this.validator = new RecordingValidator(this.gate);
      for (const entry of entries) await this.validator.add(entry);
      return step();
    });
  }

  private record(tool: string, item: Accepted): string {
    const { budget } = this.validator;
    const repeated = budget.repeatOf(item)?.line;
    if (repeated !== undefined) {
      const typeReply = item.rule.type.reply?.(item.fields, item.rule.options, this.settings.run, item.payloads) ?? '';
      throw new Duplicate(
        `This is a duplicate of item ${repeated}, which is recorded and will be applied once. ${typeReply}`.trim(),
      );
    }
    const kept = budget.keptInPlaceOf(item)?.line;
    if (kept !== undefined) {
      throw new Duplicate(
        `By its title, this is a duplicate of item ${kept} ("deduplicate-by-title"), and was not recorded. To replace that item, call "withdraw" first.`,
      );
    }
    const namesake = budget.namesakeOf(item)?.line;
    try {
      budget.check(item);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new Refusal(
        `${error.message} This call was not recorded. To replace an earlier item, call "withdraw" first.`,
      );
    }
    const line = this.journal.nextLine;
    this.checkIds({ ...item, line });
    item.payloads.copyTo(folderPayloads(dirname(this.settings.file)));
    this.journal.append(itemOf(item));
    this.validator.admit(line, item);
    const { edits } = item;
    logCall(this.settings.file, { tool, line, ...(edits.length > 0 && { hash: itemHash(itemOf(item)), edits }) });

    const id = idDeclaredBy(item);
    const undeclared = idsUsedBy(item).filter((used) => !budget.declares(used));
    const sentences = [
      item.rule.type.reply?.(item.fields, item.rule.options, this.settings.run, item.payloads),
      `Recorded as item ${line}${id ? `, #${id}` : ''}; it is ${item.rule.options.staged ? 'previewed' : 'carried out'} after you finish.`,
      this.describeRemaining(item.rule),
      namesake !== undefined &&
        `Item ${namesake} has the same title, and both will be created. If they are one matter, withdraw one.`,
      ...item.warnings,
      undeclared.length > 0 &&
        `No item declares ${undeclared.join(', ')} yet: give it as "temporary_id" in a later call, or this item will be refused.`,
    ];
    return sentences.filter(Boolean).join('\n');
  }

  private checkIds(item: Admitted): void {
    if (!idDeclaredBy(item) && idsUsedBy(item).length === 0) return;
    const { admitted, dismissed } = this.validator;
    const problems = new IdGraph([...admitted, item], dismissed).problems(this.settings.run);
    const problem = problems.find(({ lines }) => lines.includes(item.line));
    if (!problem) return;
    const where = problem.item.line === item.line ? '' : `Item ${problem.item.line} would be lost. `;
    throw new Refusal(`${where}${problem.reason} This call, which would be item ${item.line}, was not recorded.`);
  }

  private async withdraw(args: JsonObject): Promise<string> {
    const { item } = readFields(WITHDRAW_FIELDS, args, true, () => {});
    const { line, rule } = this.validator.budget.slotAt(asNumber(item));
    const { admitted, dismissed } = this.validator;
    const { creators } = new IdGraph(admitted, dismissed);
    const dependents = admitted.flatMap((other) =>
      idsUsedBy(other)
        .filter((id) => creators.get(id)?.line === line)
        .map(
          (id) =>
            `Item ${other.line} uses ${id}, and will be refused unless a later call gives that as "temporary_id". Or withdraw item ${other.line} too.`,
        ),
    );
    const entry = { line: this.journal.nextLine, value: { type: WITHDRAW, item: line }, repairs: [] };
    this.journal.append(entry.value);
    await this.validator.add(entry);
    logCall(this.settings.file, { tool: WITHDRAW, line: entry.line });
    return [`Item ${line} is withdrawn.`, this.describeRemaining(rule), ...dependents].filter(Boolean).join('\n');
  }

  private describeRemaining(rule: Rule): string {
    if (!Number.isFinite(rule.max)) return '';
    return `${rule.max - this.validator.budget.usedBy(rule)} of ${rule.max} ${toolName(rule.type.name)} calls left.`;
  }
}
