/** A signal that aborts on SIGINT or SIGTERM, so that the receipts so far are still written. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => controller.abort());
  return controller.signal;
}
