import { required } from '../../lib/fields/field.js';
import { choice, integer, markdown, matching, text } from '../../lib/fields/scalars.js';
import { derivedKey } from '../../lib/github/markers/key.js';
import { Refusal } from '../../lib/util/errors.js';
import { NAME } from '../../lib/util/product.js';
import { quote } from '../../lib/util/text.js';
import type { ApplyContext, Outcome } from '../context.js';
import { defineType } from '../definition.js';
import { hasLanded } from '../receipt.js';
import { type Alert, SEVERITIES, sarifOf } from './sarif.js';
import { uploadSarif } from './upload.js';

/** A larger one would fail the upload, and every other alert with it. */
const MAX_POSITION = 2 ** 31 - 1;

async function uploadAll(context: ApplyContext, driver: string | undefined): Promise<Outcome> {
  const { workflow = NAME, workflowId = NAME } = context.run;
  const peers = await context.peers(['create-code-scanning-alert']);
  const version = `1.0.0+${derivedKey(peers.map(({ key }) => key).join())}`;
  const scanner = { name: driver ?? workflow, version, workflowId };
  const content = sarifOf(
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
  options: { driver: text("The tool's name on the alerts. Default: the workflow's name.") },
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
