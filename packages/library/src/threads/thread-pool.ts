import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { type TaskPool, type TaskResult, taskDoer } from "@dackf/analysis";
import { pluginPaths } from "@dackf/runtime/plugins";
import { builtFile } from "../paths.ts";
import { claimTasks, type Finished, type Job } from "./job.ts";

export interface ThreadOptions {
  /** Default: every core. */
  readonly threads?: number;
  /** Gets the share of the current tasks that is done. */
  readonly onProgress?: (share: number) => void;
}

/**
 * Shares tasks between this thread and workers. Each takes the next task when it is free, so a worker that is slow
 * to start holds nothing up, and this thread does not sit idle as a library's pool would leave it.
 */
class ThreadPool {
  private readonly onProgress: ThreadOptions["onProgress"];
  private readonly workers: Worker[];
  private onFinished?: (finished: Finished) => void;
  private onError?: (error: Error) => void;

  constructor({ threads = availableParallelism(), onProgress }: ThreadOptions) {
    this.onProgress = onProgress;
    this.workers = Array.from({ length: threads - 1 }, () =>
      new Worker(builtFile("worker.js"), { execArgv: [] })
        .on("message", (finished) => this.onFinished?.(finished))
        .on("error", (error) => this.onError?.(error)),
    );
  }

  readonly run: TaskPool = async (studies, tasks, onResult) => {
    const plugins = [...new Set(studies.flatMap(({ scenario }) => pluginPaths(scenario)))];
    const job: Job = { studies, plugins, tasks, next: new Int32Array(new SharedArrayBuffer(4)) };
    const early = new Map<number, TaskResult>();
    let handedOver = 0;
    let failure: Error | undefined;
    let wake = () => {};
    this.onFinished = ({ index, result }) => {
      early.set(index, result);
      wake();
    };
    this.onError = (error) => {
      failure = error;
      wake();
    };
    const handOver = () => {
      if (failure) throw failure;
      for (let result = early.get(handedOver); result; result = early.get(handedOver)) {
        early.delete(handedOver);
        onResult(result, tasks[handedOver++]);
      }
      this.onProgress?.((handedOver + early.size) / tasks.length);
    };

    for (const worker of this.workers) worker.postMessage(job);
    const perform = taskDoer(studies);
    for (const index of claimTasks(job)) {
      early.set(index, perform(tasks[index]));
      await new Promise(setImmediate);
      handOver();
    }
    for (handOver(); handedOver < tasks.length; handOver()) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
  };

  close(): void {
    for (const worker of this.workers) void worker.terminate();
  }
}

export async function withThreads<Result>(
  options: ThreadOptions,
  work: (pool: TaskPool) => Promise<Result>,
): Promise<Result> {
  const pool = new ThreadPool(options);
  try {
    return await work(pool.run);
  } finally {
    pool.close();
  }
}
