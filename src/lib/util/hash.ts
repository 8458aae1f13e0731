export function sha256(data: string | Uint8Array): string {
  // Loaded on first use, so that the collector starts and lists its tools sooner.
  return process.getBuiltinModule('node:crypto').hash('sha256', data);
}
