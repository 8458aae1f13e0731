import { UsageError } from '../util/errors.js';
import { readTextFile } from '../util/files.js';
import { isObject, parseJson } from '../util/json.js';
import { slug } from '../util/names.js';
import { parseRepo } from '../util/repo.js';
import { quote } from '../util/text.js';
import { describeEvent, type TriggerEvent } from './event.js';
import { type Run, workflowIdOf } from './run.js';

/** Environment variables, as passed in by an entry point. */
export type Environment = Readonly<Record<string, string | undefined>>;

export interface Connection {
  readonly token?: string;
  /** For the empty commit that starts CI after a code change. */
  readonly ciToken?: string;
  readonly apiUrl: string;
  readonly graphqlUrl?: string;
}

/** Every variable that `runFrom` reads. None is a secret, so `setup` can pass them on to the collector. */
export const RUN_VARIABLES = [
  'GITHUB_REPOSITORY',
  'GITHUB_SERVER_URL',
  'GITHUB_RUN_ID',
  'GITHUB_RUN_ATTEMPT',
  'GITHUB_WORKFLOW',
  'GITHUB_WORKFLOW_REF',
  'GITHUB_SHA',
  'GITHUB_REF',
  'GITHUB_EVENT_NAME',
  'GITHUB_EVENT_PATH',
  'SAFE_OUTPUTS_TRACKER_ID',
  'GH_AW_TRACKER_ID',
  'GH_AW_WORKFLOW_ID',
  'SAFE_OUTPUTS_REUSABLE_ID',
] as const;

/** One of gh-aw's variables, under its current or its older prefix. */
export function ghAwVariable(env: Environment, name: string): string | undefined {
  return env[`GH_AW_${name}`] || env[`GITHUB_AW_${name}`] || undefined;
}

/** The path of the recording's file, as `setup` or gh-aw exports it. */
export function recordingInEnvironment(env: Environment): string | undefined {
  return env.SAFE_OUTPUTS || ghAwVariable(env, 'SAFE_OUTPUTS');
}

export function readEventPayload(path: string): unknown {
  const payload = parseJson(readTextFile(path, 'event file'));
  if (!isObject(payload)) throw new UsageError(`The event file ${path} must hold a JSON object: a webhook's payload.`);
  return payload;
}

function readEvent({ GITHUB_EVENT_NAME: name, GITHUB_EVENT_PATH: path }: Environment): TriggerEvent | undefined {
  if (!name && !path) return undefined;
  return describeEvent(name || 'unnamed', path ? readEventPayload(path) : {});
}

function checkUrl(value: string, what: string): string {
  if (!URL.canParse(value) || !/^https?:/i.test(value)) {
    throw new UsageError(`The ${what} must be an address that starts with https://, not ${quote(value)}.`);
  }
  return value.replace(/\/+$/, '');
}

function serverUrlFrom(env: Environment): string {
  const enterprise = /^(.+)\/api\/v3\/?$/.exec(env.GITHUB_API_URL ?? '')?.[1];
  return checkUrl(env.GITHUB_SERVER_URL || enterprise || 'https://github.com', 'server URL');
}

export function runFrom(env: Environment): Run {
  const repo = env.GITHUB_REPOSITORY ? parseRepo(env.GITHUB_REPOSITORY) : undefined;
  if (env.GITHUB_REPOSITORY && !repo) {
    throw new UsageError(`The repository must be OWNER/NAME, not ${quote(env.GITHUB_REPOSITORY)}.`);
  }
  const workflow = env.GITHUB_WORKFLOW || undefined;
  const fileId = workflowIdOf(env.GITHUB_WORKFLOW_REF ?? '') ?? workflowIdOf(workflow ?? '');
  const workflowId = env.GH_AW_WORKFLOW_ID || fileId || slug(workflow ?? '') || workflow;
  return {
    repo,
    serverUrl: serverUrlFrom(env),
    id: env.GITHUB_RUN_ID || undefined,
    attempt: Number(env.GITHUB_RUN_ATTEMPT) || 1,
    workflow,
    workflowId,
    // A reusable workflow may have other triggers too, and then has no caller.
    calledId: (env.SAFE_OUTPUTS_REUSABLE_ID !== workflowId && env.SAFE_OUTPUTS_REUSABLE_ID) || undefined,
    trackerId: env.SAFE_OUTPUTS_TRACKER_ID || env.GH_AW_TRACKER_ID || undefined,
    sha: env.GITHUB_SHA || undefined,
    ref: env.GITHUB_REF || undefined,
    event: readEvent(env),
  };
}

export function connectionFrom(env: Environment): Connection {
  const server = serverUrlFrom(env);
  const { host } = new URL(server);
  const defaultApiUrl = host === 'github.com' || host.endsWith('.ghe.com') ? `https://api.${host}` : `${server}/api/v3`;
  return {
    token: (env.GITHUB_TOKEN || env.GH_TOKEN)?.trim() || undefined,
    ciToken: env.GH_AW_CI_TRIGGER_TOKEN?.trim() || undefined,
    apiUrl: checkUrl(env.GITHUB_API_URL || defaultApiUrl, 'API URL'),
    graphqlUrl: env.GITHUB_GRAPHQL_URL ? checkUrl(env.GITHUB_GRAPHQL_URL, 'GraphQL URL') : undefined,
  };
}
