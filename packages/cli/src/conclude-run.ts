import { RunError } from "@dackf/estimation";
import { describeDiagnosis, type StoredRun, type Summary } from "@dackf/runtime/folder";
import { EXIT } from "@dackf/runtime/terminal";
import { complaintLines, describeRun, reportLines } from "./output/run-summary.ts";
import { print, printJson, shellWord, warn } from "./output/text.ts";

/** Writes the report of a run that has ended, says how it went, and sets the exit code. */
export async function concludeRun(
  run: StoredRun,
  summary: Summary,
  flags: { json?: boolean; report: boolean },
): Promise<void> {
  const { folder, scenario } = run;
  if (!flags.json) {
    const complaints = summary.diagnosis ? describeDiagnosis(run, summary.steps, summary.diagnosis) : [];
    // A grid's report gives better figures, which leave out the start-up.
    const told = flags.report && scenario.system.own ? { ...summary, mse: undefined } : summary;
    print(...describeRun(scenario, told), ...complaintLines(complaints));
  }
  const report = flags.report ? await tryReport(run, summary) : undefined;
  if (flags.json) printJson({ ...summary, verdict: report?.verdict, folder });
  else
    print(
      ...(report ? reportLines(report) : [`For a report, run: dackf report ${shellWord(folder)}`]),
      `Run folder: ${folder}`,
    );
  if (summary.error) throw new RunError(summary.error);
  if (!summary.complete) process.exitCode = EXIT.interrupted;
}

async function tryReport(run: StoredRun, summary: Summary) {
  const { reportRun } = await import("@dackf/library/report");
  try {
    return await reportRun(run.reopened());
  } catch (error) {
    // Whatever ended the run, such as a full disk, may stop the report too, and is the news that matters.
    if (!summary.error) throw error;
    warn("the report could not be written");
    return undefined;
  }
}
