import { Progress } from "./progress.ts";

/** Runs work under a progress bar, which appears once the work first tells what share of it is done. */
export function withProgress<Result>(work: (onProgress: (share: number) => void) => Promise<Result>): Promise<Result> {
  let progress: Progress | undefined;
  return work((share) => {
    progress ??= new Progress(100);
    progress.update(Math.floor(100 * share));
  }).finally(() => progress?.stop());
}
