/** Reads the reusable workflows that a policy lets the agent call. */
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse } from 'yaml';
import { messageOf } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { asArray, dig, isObject, type JsonObject } from '../../lib/util/json.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import { baseName, candidateFileNames, declaredInputs } from '../../outputs/dispatch/workflow-names.js';
import type { Policy, Rule } from '../../policy/policy.js';
import type { Workflow } from '../parse/workflow.js';
import { readLock } from './lock.js';

/** The input that gets all the others, as JSON. */
export const ALL_INPUTS = 'payload';
/** The last is where a lock of gh-aw's takes facts about its caller, which the agent must not make up. */
const NOT_FOR_THE_AGENT = [ALL_INPUTS, 'aw_context'];

interface Input {
  readonly description?: string;
  readonly type?: string;
  readonly required?: boolean;
  readonly default?: unknown;
}

export interface Callee {
  readonly rule: Rule;
  /** With no extension. */
  readonly name: string;
  readonly file: string;
  readonly workflow: JsonObject;
  readonly inputs: Readonly<Record<string, Input>>;
  /** The inputs that the agent sets. */
  readonly offered: readonly string[];
}

/** Where a workflow is compiled. */
export interface Caller {
  /** Its file, after those that are being compiled because they call it. */
  readonly files: readonly string[];
  compile(file: string): string;
}

const isExpression = (value: unknown): boolean => String(value).includes('${{');

/** A workflow's file name and text. One of ours is compiled anew, since its lock may be missing or about to change. */
function readCalled(listed: string, { files, compile }: Caller): { file: string; text: string } {
  const dir = dirname(files.at(-1) ?? '');
  const candidates = candidateFileNames(listed);
  const [source, lock] = [`${baseName(listed)}.md`, `${baseName(listed)}.lock.yml`];
  const existing = candidates.find((name) => existsSync(join(dir, name)));
  const isOurs = candidates.includes(lock) && (!existing || readLock(join(dir, lock))) && existsSync(join(dir, source));
  if ((isOurs || existing === lock) && files.some((file) => resolve(file) === resolve(dir, source)))
    throw new Error('A workflow cannot call itself, even through another.');
  if (isOurs) return { file: lock, text: compile(join(dir, source)) };
  if (!existing) throw new Error(`This folder has no ${joinWithOr([source, ...candidates])}.`);
  return { file: existing, text: readTextFile(join(dir, existing), 'workflow') };
}

function readCallee(rule: Rule, listed: string, caller: Caller): Callee {
  const { file, text } = readCalled(listed, caller);
  const workflow: unknown = parse(text, { logLevel: 'error' });
  const on = dig(workflow, 'on');
  if (!isObject(workflow) || !(isObject(on) ? Object.keys(on) : [on].flat()).includes('workflow_call'))
    throw new Error(`${file} has no workflow_call trigger. Add one.`);
  const inputs = (dig(on, 'workflow_call', 'inputs') ?? {}) as Callee['inputs'];
  // Only the called workflow can evaluate a default that is an expression, and only if the input is not passed.
  const free = Object.keys(inputs).filter(
    (name) => !NOT_FOR_THE_AGENT.includes(name) && !isExpression(inputs[name]?.default),
  );
  const declared = declaredInputs(listed, rule.options as JsonObject);
  const offered = declared ? Object.keys(declared).filter((name) => name in inputs) : free;
  for (const [name, field] of Object.entries(declared ?? {})) {
    const { type } = inputs[name] ?? {};
    if (!type && !(ALL_INPUTS in inputs))
      throw new Error(`${file} has no input ${quote(name)}. Remove it from "inputs".`);
    if (type && type !== field.schema.type)
      throw new Error(`Its input ${quote(name)} is a ${type}. Say so in "inputs".`);
    if (type && type !== 'string' && !field.present)
      throw new Error(`Its input ${quote(name)} cannot be empty. In "inputs", require it or give it a default.`);
  }
  const missing = Object.keys(inputs).find(
    (name) => inputs[name]?.required && name !== ALL_INPUTS && !offered.includes(name),
  );
  if (missing)
    throw new Error(`${file} requires the input ${quote(missing)}, which the agent cannot set. Add it to "inputs".`);
  return { rule, name: baseName(listed), file, workflow, inputs, offered };
}

export function readCallees({ policy, problems }: Workflow, caller: Caller): Callee[] {
  return policy.rules
    .filter(({ type }) => type.calls)
    .flatMap((rule) => {
      const { path = [], options, unevaluated } = rule;
      if (!options.workflows || unevaluated.some((name) => /\b(workflows|inputs)\b/.test(name)))
        problems.error(path, 'Each workflow gets a job of its own, so "workflows" and "inputs" cannot be expressions.');
      return asArray(options.workflows).flatMap((listed) => {
        try {
          return readCallee(rule, String(listed), caller);
        } catch (error) {
          problems.error(path, `The workflow ${quote(listed)} cannot be called. ${messageOf(error)}`);
          return [];
        }
      });
    });
}

/** An input as the policy declares one. GitHub refuses an empty number or boolean, so those always have a value. */
function declaration({ description, type = 'string', required, default: value }: Input): JsonObject {
  const fallback = { number: value ?? 0, boolean: value ?? false }[type];
  return {
    description: description?.replaceAll('${{', '{{'),
    type,
    ...(required ? { required } : { default: fallback }),
  };
}

/** The policy with the inputs of each called workflow, so that its tool is typed and the gate checks them. */
export function withCalleeInputs(policy: Policy, callees: readonly Callee[]): Policy {
  const block = { ...policy.block };
  for (const { rule, name, inputs, offered } of callees) {
    const takesAny = offered.length === 0 && ALL_INPUTS in inputs;
    if (takesAny || declaredInputs(name, rule.options as JsonObject)) continue;
    const key = String(rule.path?.at(-1));
    const own = isObject(block[key]) ? block[key] : { workflows: block[key] };
    const declared = Object.fromEntries(offered.map((input) => [input, declaration(inputs[input] ?? {})]));
    block[key] = { ...own, inputs: { ...(own.inputs as JsonObject | undefined), [name]: declared } };
  }
  return { ...policy, block };
}
