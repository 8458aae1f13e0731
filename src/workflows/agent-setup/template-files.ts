/** Where the files of `{{#runtime-import}}` come from. */

import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { isNotFound, orUndefined } from '../../lib/github/errors.js';
import type { GitHubReader } from '../../lib/github/port.js';
import { decodeText } from '../../lib/util/decode.js';
import { UsageError } from '../../lib/util/errors.js';
import { readTextFile } from '../../lib/util/files.js';
import { dig } from '../../lib/util/json.js';
import type { Repo } from '../../lib/util/repo.js';
import { isFile, isInRepository } from '../../policy/markdown/import-paths.js';
import type { FileReader } from './template.js';

export function filesInWorkspace(workspace: string): FileReader {
  return async (path) => {
    const file = join(workspace, path);
    if (!isFile(file)) return undefined;
    if (isInRepository(realpathSync(workspace), file)) return readTextFile(file, 'imported file');
    throw new UsageError(`The prompt cannot import ${path}: it is a link that leaves the repository.`);
  };
}

export function filesOnGitHub(github: GitHubReader, repo: Repo, commit: string): FileReader {
  return async (path) => {
    const request = github.read('GET /repos/{owner}/{repo}/contents/{path}', { ...repo, path, ref: commit });
    const file: unknown = await orUndefined(request, isNotFound);
    if (file === undefined || Array.isArray(file)) return undefined;
    if (dig(file, 'encoding') === 'base64') return decodeText(Buffer.from(String(dig(file, 'content')), 'base64')).text;
    throw new UsageError(`The prompt cannot import ${path}: it is over 1 MB, or a link that leaves the repository.`);
  };
}
