import { parentPort } from "node:worker_threads";
import { taskDoer } from "@dackf/analysis";
import { claimTasks, type Finished, type Job } from "./job.ts";

parentPort?.on("message", (job: Job) => {
  const perform = taskDoer(job.studies);
  for (const index of claimTasks(job))
    parentPort?.postMessage({ index, result: perform(job.tasks[index]) } satisfies Finished);
});
