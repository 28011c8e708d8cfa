import { Progress } from "../output/progress.ts";
import { type ThreadPool, withThreads } from "./thread-pool.ts";

/** For a command: runs work on every core, under a progress bar. */
export function withProgress<Result>(
  threads: number | undefined,
  work: (pool: ThreadPool) => Promise<Result>,
): Promise<Result> {
  let progress: Progress | undefined;
  return withThreads(threads, (pool) => {
    pool.onProgress = (share) => {
      progress ??= new Progress(100, "per cent");
      progress.update(Math.floor(100 * share));
    };
    return work(pool);
  }).finally(() => progress?.stop());
}
