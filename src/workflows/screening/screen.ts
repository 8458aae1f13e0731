import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Recording } from '../../lib/recording/open.js';
import type { Run } from '../../lib/run-context/run.js';
import { redactSecrets } from '../../lib/sanitize/secrets.js';
import { messageOf } from '../../lib/util/errors.js';
import { count, excerpt, formatNumber } from '../../lib/util/text.js';
import { addUsage, type Usage } from '../../operations/run-status/usage.js';
import { Gate } from '../../pipeline/gate/gate.js';
import { type Admitted, validateRecording } from '../../pipeline/gate/recording-validator.js';
import { contentHash, needsVerdict, type Verdicts } from '../../pipeline/gate/verdicts.js';
import type { Policy } from '../../policy/policy.js';
import type { AgentRequest, AgentResult } from '../runner/run-agent.js';
import { describeItem, screeningPrompt } from './prompt.js';
import { SERVER_NAME, type Verdict, VerdictTool } from './verdict-tool.js';

/** About 100,000 tokens, which every current model can read at once. Nothing is cut: a threat could be in the rest. */
const MAX_CHARACTERS = 350_000;
const MAX_ITEMS = 100;
const MAX_REASON = 400;

export interface Screening {
  readonly verdicts: Verdicts;
  /** Each item that needs a verdict, and the one that it got. */
  readonly items: readonly { readonly item: Admitted; readonly verdict?: Verdict }[];
  /** Absent if the engine never ran. */
  readonly usage?: Usage;
  readonly lastLines: readonly string[];
}

interface Settings {
  readonly run: Run;
  /** The engine and its limits. Its `prompt` is added to the instructions. */
  readonly request: Omit<AgentRequest, 'workspace'>;
  start(request: AgentRequest): Promise<AgentResult>;
}

/** Groups the items' texts, by their position from 1, so that each group fits into one run of the engine. */
function toBatches(items: readonly Admitted[], failures: string[]): Map<number, string>[] {
  const batches: Map<number, string>[] = [];
  let size = Infinity;
  for (const [index, item] of items.entries()) {
    const text = describeItem(item);
    if (text.length > MAX_CHARACTERS) {
      failures.push(
        `Line ${item.line} has ${formatNumber(text.length)} characters, and at most ${formatNumber(MAX_CHARACTERS)} can be screened.`,
      );
      continue;
    }
    if (size + text.length > MAX_CHARACTERS || batches.at(-1)?.size === MAX_ITEMS) {
      batches.push(new Map());
      size = 0;
    }
    batches.at(-1)?.set(index + 1, text);
    size += text.length;
  }
  return batches;
}

async function runBatch(
  texts: ReadonlyMap<number, string>,
  tool: VerdictTool,
  dir: string,
  settings: Settings,
): Promise<AgentResult> {
  const { run, request, start } = settings;
  // An empty folder, so that no file of the repository or of the recording configures the engine.
  const workspace = join(dir, 'empty');
  mkdirSync(workspace, { recursive: true });
  const { url, port, close } = await tool.serve();
  try {
    return await start({
      ...request,
      dir,
      workspace,
      prompt: screeningPrompt(texts, run.workflow, request.prompt),
      grants: { read: false },
      servers: { [SERVER_NAME]: { url } },
      network: {},
      ports: [port],
    });
  } finally {
    await close();
  }
}

/** Has a model judge the items that would be written. An engine that fails is a result with a `failure`, not an error. */
export async function screen(recording: Recording, policy: Policy, settings: Settings): Promise<Screening> {
  const gate = new Gate(policy, { run: settings.run, payloads: recording.payloads, isCollaborator: 'later' });
  const admitted = (await validateRecording(recording, gate)).admitted.filter(({ rule }) => needsVerdict(rule));
  const failures: string[] = [];
  const given = new Map<number, Verdict>();
  const results: AgentResult[] = [];
  for (const [index, texts] of toBatches(admitted, failures).entries()) {
    const tool = new VerdictTool([...texts.keys()]);
    const problems = await runBatch(texts, tool, join(settings.request.dir, String(index + 1)), settings).then(
      (result) => results.push(result) && result.problems,
      (error: unknown) => [messageOf(error)],
    );
    for (const [number, { threat, reason }] of tool.given)
      given.set(number, { threat, reason: excerpt(redactSecrets(reason), MAX_REASON) });
    if (tool.given.size === texts.size) continue;
    failures.push(
      problems && problems.length > 0
        ? `The engine failed: ${problems.join(' ')}`
        : `The model ended with no verdict on ${count(texts.size - tool.given.size, 'item')}.`,
    );
    // The next run would fail for the same reason, and be paid for.
    if (problems && problems.length > 0) break;
  }

  const items = admitted.map((item, index) => ({ item, verdict: given.get(index + 1) }));
  const flagged = items.flatMap(({ item, verdict }) =>
    verdict && verdict.threat !== 'none'
      ? [[contentHash(item), `${verdict.threat.replace('_', ' ')}. ${verdict.reason}`]]
      : [],
  );
  return {
    items,
    verdicts: {
      passed: items.filter(({ verdict }) => verdict?.threat === 'none').map(({ item }) => contentHash(item)),
      flagged: Object.fromEntries(flagged),
      failure: excerpt(failures.join(' '), 2000) || undefined,
    },
    usage: results.length > 0 ? results.map(({ usage }) => usage).reduce(addUsage) : undefined,
    lastLines: results.at(-1)?.lastLines ?? [],
  };
}
