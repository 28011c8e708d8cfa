import { constants } from "node:os";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Until the function that it returns is called, Ctrl-C and its kin abort `stopper`, and not the process. */
export function abortOnSignals(stopper: AbortController): () => void {
  const stop = () => stopper.abort();
  for (const name of STOP_SIGNALS) process.on(name, stop);
  return () => {
    for (const name of STOP_SIGNALS) process.off(name, stop);
  };
}

/** Runs work that must end in good order. */
export function untilSignalled<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const stopper = new AbortController();
  const release = abortOnSignals(stopper);
  return work(stopper.signal).finally(release);
}

/** A container's first process is sent only the signals that it handles. This ends it as any other process would end. */
export function heedSignalsAsFirstProcess(): void {
  if (process.pid !== 1) return;
  for (const name of STOP_SIGNALS)
    process.on(name, () => process.listenerCount(name) === 1 && process.exit(128 + constants.signals[name]));
}
