/** Is aborted by the first interrupt or termination of the process. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const name of ['SIGTERM', 'SIGINT'])
    process.once(name, () => {
      stop.abort();
    });
  return stop.signal;
}
