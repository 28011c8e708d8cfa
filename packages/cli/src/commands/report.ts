import { reportRun } from "@dackf/library/report";
import { damageWarning, StoredRun } from "@dackf/runtime/folder";
import { complaintLines, reportLines } from "../output/run-summary.ts";
import { print, printJson, warn } from "../output/text.ts";

export async function report(folder: string, { json }: { json?: boolean }): Promise<void> {
  const { survey, ...written } = await reportRun(new StoredRun(folder));
  const warning = damageWarning(survey);
  warn(warning);
  if (json) printJson({ ...written, steps: survey.steps, warning });
  else print(...complaintLines(written.complaints), ...reportLines(written));
}
