const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs work that must end in good order. Ctrl-C and its kin abort the signal, and not the process. */
export async function untilSignalled<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const stopper = new AbortController();
  const stop = () => stopper.abort();
  for (const name of STOP_SIGNALS) process.on(name, stop);
  try {
    return await work(stopper.signal);
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, stop);
  }
}
