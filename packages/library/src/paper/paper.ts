import { writeReport } from "@dackf/web";
import { resultFolder } from "../result-folder.ts";
import { type ThreadOptions, withThreads } from "../threads/thread-pool.ts";
import { ASSUMPTIONS, testClaims } from "./claims.ts";
import { paperReport } from "./paper-report.ts";
import { runStudies } from "./studies.ts";

export interface PaperRequest extends ThreadOptions {
  readonly trials: number;
  /** The folder for the report. Default: a new one in `runs/`. */
  readonly out?: string;
}

/** Runs the paper's studies, tests its claims on them, and writes a report. */
export async function reproducePaper(request: PaperRequest) {
  const folder = resultFolder("paper", request.out);
  const studies = await withThreads(request, (pool) => runStudies(request.trials, pool));
  const claims = await testClaims(studies);
  return { claims, assumptions: ASSUMPTIONS, folder, report: writeReport(folder, paperReport(studies, claims)) };
}
