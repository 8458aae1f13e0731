import { sha256 } from '../../lib/util/hash.js';
import { excerpt } from '../../lib/util/text.js';

export const SEVERITIES = ['error', 'warning', 'info', 'note'] as const;

/** A `create-code-scanning-alert` item. */
export type Alert = {
  readonly file: string;
  readonly line: number;
  readonly severity: (typeof SEVERITIES)[number];
  readonly message: string;
  readonly column?: number;
  readonly ruleIdSuffix?: string;
};

export interface Scanner {
  readonly name: string;
  /** GitHub shows it with the analysis, so it is the marker by which a re-run finds the upload. */
  readonly version: string;
  readonly workflowId: string;
}

/** The trip through UTF-8 replaces half a surrogate pair, on which `encodeURIComponent` throws. */
function uriOf(file: string): string {
  const path = Buffer.from(file).toString();
  return path
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .map(encodeURIComponent)
    .join('/');
}

/** A SARIF 2.1.0 log with one run, as JSON text. */
export function sarifOf(alerts: readonly Alert[], { name, version, workflowId }: Scanner): string {
  const titles = new Map<string, string>();
  const seen = new Map<string, number>();
  const results = alerts.map(({ file, line, column = 1, severity, message, ruleIdSuffix: suffix }) => {
    const ruleId = `${workflowId}-${suffix ?? 'security-finding'}`;
    titles.set(ruleId, suffix ?? `Finding of ${excerpt(name, 100)}`);
    // A model words the same finding differently in each run, so the message is no part of the fingerprint.
    const place = sha256(JSON.stringify([ruleId, uriOf(file), line, column])).slice(0, 16);
    seen.set(place, (seen.get(place) ?? 0) + 1);
    const physicalLocation = {
      artifactLocation: { uri: uriOf(file) },
      region: { startLine: line, startColumn: column },
    };
    return {
      ruleId,
      level: severity === 'info' ? 'note' : severity,
      message: { text: message },
      locations: [{ physicalLocation }],
      // Without it, each upload through the API may open the alert again:
      // https://docs.github.com/en/code-security/code-scanning/integrating-with-code-scanning/sarif-support-for-code-scanning
      partialFingerprints: { primaryLocationLineHash: `${place}:${seen.get(place)}` },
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
