import { reportRun } from "@dackf/library/report";
import { damageWarning, StoredRun } from "@dackf/runtime/folder";
import { complaintLines, reportLines } from "../output/run-summary.ts";
import { print, printJson } from "../output/text.ts";
import { warnOfDamage } from "../survey.ts";

export async function report(folder: string, { json }: { json?: boolean }): Promise<void> {
  const { survey, ...written } = await reportRun(new StoredRun(folder));
  warnOfDamage(survey);
  if (json) printJson({ ...written, steps: survey.steps, warning: damageWarning(survey) });
  else print(...complaintLines(written.complaints), ...reportLines(written));
}
