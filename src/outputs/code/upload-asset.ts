import { readFileSync, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { list } from '../../lib/fields/composite.js';
import { required, type Values, withDefault } from '../../lib/fields/field.js';
import { integer, matching, text, verbatim } from '../../lib/fields/scalars.js';
import type { Run } from '../../lib/run-context/run.js';
import { findSecrets } from '../../lib/sanitize/secrets.js';
import { Refusal } from '../../lib/util/errors.js';
import { fullName, type Repo } from '../../lib/util/repo.js';
import { joinWithOr, quote } from '../../lib/util/text.js';
import type { CheckContext } from '../context.js';
import { defineType, fromFirst } from '../definition.js';
import { hasLanded } from '../receipt.js';
import { payloadHash } from './change-options.js';
import { findFile } from './workspace-files.js';

const hidden = { hidden: true };

const OPTIONS = {
  branch: text(
    'The branch that stores the files. If it does not exist yet, its name must start with `assets/`. Default: `assets/<workflow>`.',
  ),
  'max-size': withDefault(integer('The maximum size of one file, in KB.', { max: 40_960 }), 10_240),
  'allowed-exts': withDefault(
    list(matching(/^\.?\w+$/, 'a file ending, such as .png'), 'The file extensions that are allowed.'),
    ['.png', '.jpg', '.jpeg'],
  ),
};

type Options = Values<typeof OPTIONS>;

export const uploadAsset = defineType({
  name: 'upload-asset',
  description: 'Publish a file, such as an image. Returns the URL to use in Markdown.',
  action: 'Upload an asset to',
  max: 10,
  resumable: true,
  fields: {
    path: required(text('In the workspace or the temporary folder')),
    payload: payloadHash,
    url: verbatim('The URL that the file will have. It is set automatically.', hidden),
    fileName: text('The name of the file in the folder `assets`, in a recording from gh-aw.', hidden),
    sha: text('The SHA-256 of the file, in a recording from gh-aw. It must match the file.', hidden),
    size: verbatim(
      'The size of the file, in a recording from gh-aw. It is ignored, and the size is measured again.',
      hidden,
    ),
    targetFileName: text('The name of the file on the branch, in a recording from gh-aw. It is ignored.', hidden),
  },
  options: OPTIONS,
  example: { item: { path: 'chart.png' } },
  outputs: {
    branch_name: fromFirst('The branch that stores the uploaded files.', (receipt) => receipt.data?.branch),
    upload_count: {
      description: 'How many files were uploaded, now or by an earlier attempt.',
      value: (receipts) => receipts.filter(hasLanded).length,
    },
  },
  permissions: () => ({ contents: 'write' }),
  limits: (options) => [`Only ${allowedExtensions(options).join(', ')}, up to ${options['max-size']} KB.`],

  async capture(item, options, { workspace, payloads }) {
    if (item.payload) return item;
    const file = findFile(workspace, item.path, item.fileName && `assets/${basename(item.fileName)}`);
    // A symlink with an image's name may point to any other file.
    checkFile(file, statSync(file).size, options);
    const payload = payloads.write(readFileSync(file));
    if (item.sha && item.sha !== payload) throw new Refusal(`${quote(item.path)} has changed since it was recorded.`);
    return { path: item.path, payload, url: item.url };
  },

  check(item, options, { payloads, secrets, run, repo, warn, clean }) {
    const { path, payload } = item;
    const bytes = payload === undefined ? new Uint8Array() : payloads.read(payload);
    checkFile(path, bytes.length, options);
    if (findSecrets(Buffer.from(bytes).toString(), secrets).length > 0) {
      throw new Refusal(`${quote(path)} holds a secret. Take it out, and call again.`);
    }
    if (payload === undefined) return item;
    const url = repo ? assetUrl(run, repo, assetBranch(options, { run, clean }), assetName(path, payload)) : undefined;
    if (url && item.url && item.url !== url)
      warn(`The agent was given another address than ${url}, so its links will not work.`);
    return { path, payload, ...(url && { url }) };
  },

  reply: ({ url }) => (typeof url === 'string' ? url : 'Its URL is unknown, because GITHUB_REPOSITORY is not set.'),

  async apply({ path, payload }, options, context) {
    const branch = assetBranch(options, context);
    const name = payload && assetName(path, payload);
    const url = name && assetUrl(context.run, context.repo, branch, name);
    const size = payload && `${context.payloads.read(payload).length} bytes`;
    context.preview({ facts: { File: path, Size: size, Branch: branch, Address: url } });
    if (!payload || !name) return (await import('./delivery.js')).notCaptured(context, 'file');
    const { storeAsset } = await import('../../lib/git/publish/assets.js');
    const written = await storeAsset(context, { branch, name, payload }, context.payloads);
    return { status: written ? undefined : 'already-applied', url, data: { branch } };
  },
});

function allowedExtensions(options: Options): string[] {
  return options['allowed-exts'].map((extension) => extension.toLowerCase().replace(/^\.?/, '.'));
}

function checkFile(path: string, bytes: number, options: Options): void {
  const name = quote(basename(path));
  if (!allowedExtensions(options).includes(extname(path).toLowerCase())) {
    throw new Refusal(
      `allowed-exts does not cover ${name}. The file must end in ${joinWithOr(allowedExtensions(options))}.`,
    );
  }
  if (bytes > options['max-size'] * 1024) {
    throw new Refusal(
      `${name} is ${Math.ceil(bytes / 1024)} KB, and max-size is ${options['max-size']} KB. Make it smaller.`,
    );
  }
}

function assetBranch({ branch = '' }: Options, { run, clean }: Pick<CheckContext, 'run' | 'clean'>): string {
  return clean(branch, 'branch') || `assets/${clean(run.workflowId ?? '', 'branch') || 'safe-outputs'}`;
}

function assetName(path: string, payload: string): string {
  return payload + extname(path).toLowerCase();
}

function assetUrl({ serverUrl }: Run, repo: Repo, branch: string, name: string): string {
  const root = `${serverUrl}/${fullName(repo)}`;
  return serverUrl === 'https://github.com'
    ? `${root}/blob/${branch}/${name}?raw=true`
    : `${root}/raw/${branch}/${name}`;
}
