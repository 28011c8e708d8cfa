import { availableParallelism } from "node:os";
import { neededPlugins, type Scenario } from "@dackf/protocol";
import type { StoredRun } from "@dackf/runtime/folder";
import type { RunReport } from "@dackf/web";
import { expectHere } from "@dackf/web/expectation";
import { ExpectationThread } from "./threads/expectation-thread.ts";

/** With fewer estimates than this, a thread takes longer to start than it saves. */
const LEAST_FOR_A_THREAD = 30_000;

/** A grid has no theory, and plug-ins are loaded in this thread only. */
function isWorthAThread(scenario: Scenario): boolean {
  const isLong = scenario.steps * scenario.nodes.length >= LEAST_FOR_A_THREAD;
  return isLong && availableParallelism() > 1 && !scenario.system.own && neededPlugins(scenario).length === 0;
}

/** Writes the report of a run, finished or not, into its folder. */
export async function reportRun(run: StoredRun): Promise<RunReport> {
  // It starts while the code that draws is loaded.
  const thread = isWorthAThread(run.scenario) ? new ExpectationThread() : undefined;
  try {
    const { writeRunReport } = await import("@dackf/web");
    return await writeRunReport(run, thread?.expect ?? expectHere);
  } finally {
    thread?.close();
  }
}
