import { gunzipSync } from 'node:zlib';
import { found, refuse } from '../errors.js';
import type { SarifUpload } from '../model.js';
import { type Call, type Json, ok, page, type Reply, type Route, route } from '../route.js';

const SCANNING = '/repos/{owner}/{repo}/code-scanning';

function scanningRoute<Body>(name: string, handler: (call: Call<Body>) => Reply): Route {
  return route<Body>(name, 'security-events', (call) =>
    call.repo.settings.codeScanning
      ? handler(call)
      : refuse(403, 'Advanced Security must be enabled for this repository to use code scanning.'),
  );
}

function decode(encoded: string): SarifUpload['sarif'] {
  const zipped = Buffer.from(encoded, 'base64');
  if (zipped.length > 10_000_000) refuse(413, 'Payload Too Large');
  try {
    const sarif = JSON.parse(gunzipSync(zipped).toString());
    return Array.isArray(sarif.runs) ? sarif : refuse(400, 'no runs');
  } catch {
    return refuse(400, 'Could not decode the SARIF file: it must be JSON, compressed with gzip, in Base64.');
  }
}

function analyses({ id, ref, commitSha, createdAt, sarif }: SarifUpload): (Json & { tool: { name: string } })[] {
  return sarif.runs.map((run) => ({
    ref,
    sarif_id: id,
    commit_sha: commitSha,
    created_at: createdAt,
    tool: { name: run.tool.driver.name, version: run.tool.driver.version ?? null },
    // An id is `category/run id`.
    category: (run.automationDetails?.id ?? '').replace(/\/?[^/]*$/, ''),
    results_count: run.results?.length ?? 0,
  }));
}

export const codeScanningRoutes = [
  scanningRoute<{ commit_sha: string; ref: string; sarif: string }>(`POST ${SCANNING}/sarifs`, ({ repo, body }) => {
    const sarif = decode(body.sarif);
    const tooMany = sarif.runs.length > 20 || sarif.runs.some(({ results = [] }) => results.length > 25_000);
    const errors = tooMany
      ? ['rejecting SARIF, as there are more runs or results than allowed']
      : repo.settings.sarifErrors;
    const id = `6c81cd8e-b078-4ac3-a3be-${String(repo.sarifUploads.length + 1).padStart(12, '0')}`;
    const progress = { pendingPolls: repo.settings.sarifPendingPolls, errors, createdAt: repo.site.now() };
    repo.sarifUploads.push({ id, commitSha: body.commit_sha, ref: body.ref, sarif, ...progress });
    return { status: 202, body: { id, url: `${repo.apiUrl}/code-scanning/sarifs/${id}` } };
  }),
  scanningRoute(`GET ${SCANNING}/sarifs/{sarif_id}`, ({ repo, param }) => {
    const upload = found(repo.sarifUploads.find(({ id }) => id === param('sarif_id')));
    if (upload.pendingPolls > 0) {
      upload.pendingPolls--;
      return ok({ processing_status: 'pending' });
    }
    if (upload.errors.length > 0) return ok({ processing_status: 'failed', errors: upload.errors });
    return ok({
      processing_status: 'complete',
      analyses_url: `${repo.apiUrl}/code-scanning/analyses?sarif_id=${upload.id}`,
    });
  }),
  scanningRoute(`GET ${SCANNING}/analyses`, (call) => {
    const { ref, sarif_id, tool_name, direction } = call.query;
    const all = call.repo.sarifUploads
      .filter(({ pendingPolls, errors }) => pendingPolls === 0 && errors.length === 0)
      .flatMap(analyses);
    // Processing goes on whichever route is polled.
    for (const upload of call.repo.sarifUploads) upload.pendingPolls = Math.max(0, upload.pendingPolls - 1);
    if (all.length === 0) refuse(404, 'no analysis found');
    const matching = all.filter(
      (analysis) =>
        (!ref || [ref, `refs/heads/${ref}`].includes(String(analysis.ref))) &&
        (!sarif_id || analysis.sarif_id === sarif_id) &&
        (!tool_name || analysis.tool.name === tool_name),
    );
    return page(call, direction === 'asc' ? matching : matching.reverse(), (analysis) => analysis);
  }),
];
