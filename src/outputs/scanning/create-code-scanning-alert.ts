import { required } from '../../lib/fields/field.js';
import { choice, integer, markdown, matching, text } from '../../lib/fields/scalars.js';
import { fetchDefaultBranch } from '../../lib/github/branch-rules.js';
import { isNotFound, isNotLookedUp, isStatus, orUndefined } from '../../lib/github/errors.js';
import { isKnownError } from '../../lib/github/known-errors.js';
import { derivedKey } from '../../lib/github/markers/marker.js';
import { Failure, messageOf, Refusal } from '../../lib/util/errors.js';
import { sha256 } from '../../lib/util/hash.js';
import { NAME } from '../../lib/util/product.js';
import { fullName } from '../../lib/util/repo.js';
import { excerpt, quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import { defineType } from '../definition.js';
import { hasLanded } from '../receipt.js';

const SEVERITIES = ['error', 'warning', 'info', 'note'] as const;

/** A larger line or column would fail the upload of all alerts. */
const MAX_POSITION = 2 ** 31 - 1;

/** A `create-code-scanning-alert` item. */
export type Alert = {
  readonly file: string;
  readonly line: number;
  readonly severity: (typeof SEVERITIES)[number];
  readonly message: string;
  readonly column?: number;
  readonly ruleIdSuffix?: string;
};

export interface ScanTool {
  readonly name: string;
  /** GitHub shows it with the analysis, so it is the marker by which a re-run finds the upload. */
  readonly version: string;
  readonly workflowId: string;
}

/** The UTF-8 round trip replaces lone surrogates, on which `encodeURIComponent` throws. */
function fileUri(file: string): string {
  const path = Buffer.from(file).toString();
  return path
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .map(encodeURIComponent)
    .join('/');
}

/** A SARIF 2.1.0 log with one run, as JSON text. */
export function buildSarif(alerts: readonly Alert[], { name, version, workflowId }: ScanTool): string {
  const titles = new Map<string, string>();
  const seen = new Map<string, number>();
  const results = alerts.map(({ file, line, column = 1, severity, message, ruleIdSuffix: suffix }) => {
    const ruleId = `${workflowId}-${suffix ?? 'security-finding'}`;
    titles.set(ruleId, suffix ?? `Finding of ${excerpt(name, 100)}`);
    // A model words the same finding differently in each run, so the message is no part of the fingerprint.
    const fingerprint = sha256(JSON.stringify([ruleId, fileUri(file), line, column])).slice(0, 16);
    seen.set(fingerprint, (seen.get(fingerprint) ?? 0) + 1);
    const physicalLocation = {
      artifactLocation: { uri: fileUri(file) },
      region: { startLine: line, startColumn: column },
    };
    return {
      ruleId,
      level: severity === 'info' ? 'note' : severity,
      message: { text: message },
      locations: [{ physicalLocation }],
      // Without it, each upload through the API may open the alert again:
      // https://docs.github.com/en/code-security/code-scanning/integrating-with-code-scanning/sarif-support-for-code-scanning
      partialFingerprints: { primaryLocationLineHash: `${fingerprint}:${seen.get(fingerprint)}` },
    };
  });
  const rules = [...titles].map(([id, text]) => ({ id, shortDescription: { text } }));
  return JSON.stringify({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name, version, rules } },
        // An upload closes the alerts that it lacks, but only in its own category: the part before the last slash.
        automationDetails: { id: `safe-outputs/${workflowId}/` },
        results,
      },
    ],
  });
}

interface Analysis {
  readonly sarif_id: string;
  readonly error: string;
  readonly tool: { readonly version?: string | null };
}

interface Processing {
  readonly processing_status?: string;
  readonly errors?: readonly string[] | null;
}

const PROCESSING_WAITS_MS = [1000, 2000, 4000, 8000, 15_000, 30_000];
const LISTING_WAITS_MS = [2000, 4000, 8000];

/**
 * The ref and commit that the agent checked out. Actions provides both; elsewhere they come from the event or GitHub.
 */
async function resolveRevision(context: ApplyContext): Promise<{ ref: string; commit_sha: string }> {
  const { github, repo, run } = context;
  const { target, headSha } = run.event ?? {};
  if (run.ref && run.sha) return { ref: run.ref, commit_sha: run.sha };
  if (target && headSha) return { ref: `refs/pull/${target.number}/head`, commit_sha: headSha };
  const ref = run.ref ?? `refs/heads/${await fetchDefaultBranch(context.github, context.repo)}`;
  if (run.sha) return { ref, commit_sha: run.sha };
  const route = 'GET /repos/{owner}/{repo}/git/ref/{ref}';
  const { object } = await github.read<{ object: { sha: string } }>(route, {
    ...repo,
    ref: ref.replace(/^refs\//, ''),
  });
  return { ref, commit_sha: object.sha };
}

/**
 * Finds an earlier attempt's upload. GitHub lists one only after processing it, so a resumed item waits a little. If
 * processing takes longer, the second upload replaces the first: they share a category, so no alert is duplicated.
 */
async function findUpload(context: ApplyContext, ref: string, scanner: ScanTool): Promise<string | undefined> {
  const { github, repo, resumed, staged } = context;
  const route = 'GET /repos/{owner}/{repo}/code-scanning/analyses';
  const params = { ...repo, ref, tool_name: scanner.name, per_page: 100 };
  for (const wait of [0, ...(resumed && !staged ? LISTING_WAITS_MS : [])]) {
    if (wait > 0) await context.sleep(wait);
    const analyses = await orUndefined(orUndefined(github.read<Analysis[]>(route, params), isNotFound), isNotLookedUp);
    const found = analyses?.find(({ tool, error }) => tool.version === scanner.version && !error);
    if (found) return found.sarif_id;
  }
  return undefined;
}

/** GitHub's 202 only means queued. Throws if processing fails, and returns a warning if its result stays unknown. */
async function awaitProcessing(context: ApplyContext, id: string): Promise<string | undefined> {
  const route = 'GET /repos/{owner}/{repo}/code-scanning/sarifs/{sarif_id}';
  const unconfirmed = (why: string): string =>
    `GitHub has queued the upload, but ${why}. Look under Security > Code scanning whether the alerts arrived.`;
  for (const wait of PROCESSING_WAITS_MS) {
    await context.sleep(wait);
    let reply: Processing | undefined;
    try {
      reply = await orUndefined(context.github.read<Processing>(route, { ...context.repo, sarif_id: id }), isNotFound);
    } catch (error) {
      return unconfirmed(`its status is unknown (${messageOf(error)})`);
    }
    if (reply?.processing_status === 'complete') return undefined;
    if (reply?.processing_status === 'failed') {
      const why = reply.errors?.join('; ').replace(/\.$/, '') || 'it gave no reason';
      throw new Failure(`GitHub could not process the upload, so no alert was created: ${why}.`);
    }
  }
  return unconfirmed('has not processed it within a minute');
}

function explainUploadError(error: unknown, { repo }: ApplyContext): unknown {
  if (isStatus(error, 413)) return new Failure('The alerts are too large for one upload. Lower "max".');
  if (!isKnownError(error, 'codeScanningDisabled')) return error;
  return new Failure(`Code scanning is off in ${fullName(repo)}. Turn it on in the repository's security settings.`);
}

/** Uploads a SARIF log, unless an earlier attempt did. A `reason` says that GitHub has not confirmed it. */
export async function uploadSarif(context: ApplyContext, sarif: string, scanner: ScanTool): Promise<Outcome> {
  const { github, repo, run } = context;
  const revision = await orUndefined(resolveRevision(context), isNotLookedUp);
  if (!revision) return {};
  const query = encodeURIComponent(`is:open ref:${revision.ref} tool:${JSON.stringify(scanner.name)}`);
  const url = `${run.serverUrl}/${fullName(repo)}/security/code-scanning?query=${query}`;
  try {
    const earlier = await findUpload(context, revision.ref, scanner);
    if (earlier) return { status: 'already-applied', id: earlier, url };
    const { gzipSync } = await import('node:zlib');
    const { id } = await github.write<{ id: string }>('POST /repos/{owner}/{repo}/code-scanning/sarifs', {
      ...repo,
      ...revision,
      sarif: gzipSync(sarif).toString('base64'),
    });
    return context.staged ? {} : { id, url, reason: await awaitProcessing(context, id) };
  } catch (error) {
    throw explainUploadError(error, context);
  }
}

async function uploadAll(context: ApplyContext, driver: string | undefined): Promise<Outcome> {
  const { workflow = NAME, workflowId = NAME } = context.run;
  const peers = await context.peers(['create-code-scanning-alert']);
  const version = `1.0.0+${derivedKey(peers.map(({ key }) => key).join())}`;
  const scanner = { name: driver ?? workflow, version, workflowId };
  const content = buildSarif(
    peers.map(({ item }) => item as Alert),
    scanner,
  );
  const outcome = await uploadSarif(context, content, scanner);
  // A later step might upload the file, which a preview must not cause.
  if (context.staged) return outcome;
  return { ...outcome, data: { files: { sarif_file: { name: 'code-scanning-alert.sarif', content } } } };
}

export const createCodeScanningAlert = defineType({
  name: 'create-code-scanning-alert',
  description: 'Report a finding at a line of code. All findings become code scanning alerts, in one SARIF upload.',
  action: 'Create a code scanning alert in',
  max: 1000,
  resumable: true,
  fields: {
    file: required(text("Path from the repository's root", { maxLength: 512, aliases: ['path'] })),
    line: required(integer('From 1', { max: MAX_POSITION })),
    severity: required(choice(SEVERITIES, 'info counts as note')),
    message: required(markdown('What is wrong, and how to fix it', { maxLength: 2048 })),
    column: integer('From 1', { max: MAX_POSITION }),
    ruleIdSuffix: matching(
      /^[\w-]{1,128}$/,
      'at most 128 letters, digits, "-" or "_"',
      'The kind of finding, like sql-injection',
    ),
  },
  options: { driver: text('The tool name that GitHub shows on the alerts. Default: the name of the workflow.') },
  example: {
    item: {
      file: 'src/cart.js',
      line: 3,
      severity: 'warning',
      message: 'The price comes from the client. Look it up on the server.',
      ruleIdSuffix: 'untrusted-price',
    },
  },
  outputs: {
    // The action saves the file that a receipt carries, and then sets this to its path.
    sarif_file: { description: 'The path of the SARIF file that was uploaded.', value: () => undefined },
    findings_count: {
      description: 'How many code scanning alerts were uploaded.',
      value: (receipts) => receipts.filter(hasLanded).length,
    },
  },
  // Contents are read for the commit, where the run does not name it.
  permissions: () => ({ contents: 'read', 'security-events': 'write' }),

  check(item) {
    if (!/^([/\\]|[a-z]:[/\\]|[a-z]+:\/\/)|(^|\/)\.\.(\/|$)|^[./]+$/i.test(item.file)) return item;
    throw new Refusal(`"file" must be a path from the repository's root, such as src/app.js, not ${quote(item.file)}.`);
  },

  async apply({ file, line, column, severity, message, ruleIdSuffix }, { driver }, context) {
    const at = [file, line, column].filter(Boolean).join(':');
    context.preview({ body: message, facts: { At: at, Severity: severity, Rule: ruleIdSuffix } });
    let isFirst = false;
    const { data, reason, ...outcome } = await context.shared('upload SARIF', () => {
      isFirst = true;
      return uploadAll(context, driver);
    });
    if (reason) context.warn(reason);
    // The file holds every alert, so only one receipt carries it.
    return isFirst ? { ...outcome, data } : outcome;
  },
});
