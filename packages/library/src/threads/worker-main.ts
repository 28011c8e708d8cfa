import { parentPort, workerData } from "node:worker_threads";
import { taskDoer } from "@dackf/analysis";
import { expectSamePlugins, loadPlugin } from "@dackf/runtime/plugins";
import { EXPECTATION_WORKER, serveExpectations } from "./expectation-thread.ts";
import { claimTasks, type Finished, type Job } from "./job.ts";

async function shareIn(job: Job): Promise<void> {
  // A file that has changed since the main thread loaded it leaves all the work to that thread.
  try {
    for (const path of job.plugins) await loadPlugin(path);
    for (const { scenario } of job.studies) expectSamePlugins(scenario);
  } catch {
    return;
  }
  const perform = taskDoer(job.studies);
  for (const index of claimTasks(job))
    parentPort?.postMessage({ index, result: perform(job.tasks[index]) } satisfies Finished);
}

if (parentPort && workerData === EXPECTATION_WORKER) serveExpectations(parentPort);
else parentPort?.on("message", shareIn);
