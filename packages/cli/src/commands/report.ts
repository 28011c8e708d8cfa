import { damageWarning } from "@dackf/runtime";
import { StoredRun } from "@dackf/runtime/folder";
import { writeRunReport } from "@dackf/web";
import { complaintLines, reportLines } from "../output/run-summary.ts";
import { print, printJson } from "../output/text.ts";
import { warnOfDamage } from "../survey.ts";

export function report(folder: string, { json }: { json?: boolean }): void {
  const { survey, ...written } = writeRunReport(new StoredRun(folder));
  warnOfDamage(survey);
  if (json) printJson({ ...written, steps: survey.steps, warning: damageWarning(survey) });
  else print(...complaintLines(written.complaints), ...reportLines(written));
}
