import { redactSecrets } from '../../lib/sanitize/secrets.js';
import { excerpt, quote } from '../../lib/util/text.js';
import { inline, Page } from '../../pipeline/render/page.js';
import { FIGURE_HEADINGS, figureCells, USAGE_FILE, type Usage } from './usage.js';

const MAX_ERRORS = 20;

/** The log is redacted after it is parsed, since JSON may escape a secret, and before anything is truncated. */
export function redactUsage(usage: Usage, secrets: readonly string[]): Usage {
  const clean = (text: string): string => excerpt(redactSecrets(text, secrets), 1000);
  const { model, toolCalls, failedServers, errors, deniedTools } = usage;
  return {
    ...usage,
    model: model && clean(model),
    toolCalls: toolCalls && Object.fromEntries(Object.entries(toolCalls).map(([name, calls]) => [clean(name), calls])),
    failedServers: failedServers?.map(clean),
    errors: errors?.slice(0, MAX_ERRORS).map(clean),
    deniedTools: deniedTools?.map(clean),
  };
}

/** The errors that fail the step, one sentence each. */
export function engineProblems({ failedServers = [], errors = [] }: Usage): string[] {
  return [
    ...failedServers.map(
      (name) => `The MCP server ${quote(name)} did not start, so the agent lacked its tools. Check its command or URL.`,
    ),
    ...errors.map((error) => `The engine reported an error: ${error}`),
  ];
}

/** Possible problems that do not fail the step. */
export function engineWarnings({ unfinished, deniedTools = [] }: Usage): string[] {
  return [
    unfinished &&
      "The log ends before the engine's result, so figures are missing. Check that it started and did not time out.",
    deniedTools.length > 0 &&
      `The agent was denied a call to ${deniedTools.map(quote).join(', ')}. If it needs that, allow it in "tools".`,
  ].filter((warning) => typeof warning === 'string');
}

const row = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;

/** The step summary of an agent's run. */
export function usageSummary(usage: Usage): string {
  const { engine = '-', model = '-', toolCalls = {}, inputTokens, cachedTokens, outputTokens } = usage;
  const page = new Page();
  page.add(`## Agent run\n\n${row(['Engine', 'Model', ...FIGURE_HEADINGS])}|---|---|--:|--:|--:|--:|\n`);
  page.add(row([engine, model, ...figureCells(usage)].map(inline)));
  const tokens = Object.entries({ input: inputTokens, cached: cachedTokens, output: outputTokens }).flatMap(
    ([kind, amount]) => (amount === undefined ? [] : `${amount.toLocaleString('en-US')} ${kind}`),
  );
  if (tokens.length > 0) page.add(`\nTokens: ${tokens.join(', ')}.\n`);
  for (const problem of engineProblems(usage)) page.add(`\n❌ ${inline(problem)}\n`, 'errors');
  for (const warning of engineWarnings(usage)) page.add(`\n⚠️ ${inline(warning)}\n`, 'warnings');
  const tools = Object.entries(toolCalls).sort(([, a], [, b]) => b - a);
  if (tools.length > 0) page.add(`\n${row(['Tool', 'Calls'])}|---|--:|\n`);
  for (const [name, calls] of tools) page.add(row([inline(name), String(calls)]), 'tools');
  return page.render(`The artifact's ${USAGE_FILE} lists them all.`);
}
