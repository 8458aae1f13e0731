export function sha256(data: string | Uint8Array): string {
  // Not imported, because the collector lists its tools without it.
  return process.getBuiltinModule('node:crypto').createHash('sha256').update(data).digest('hex');
}
