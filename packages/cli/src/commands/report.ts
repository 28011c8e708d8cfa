import { StoredRun } from "@dackf/runtime/folder";
import { writeRunReport } from "@dackf/web";
import { print, printJson } from "../output/text.ts";
import { surveyAloud } from "../survey.ts";

export function report(folder: string, { json }: { json?: boolean }): void {
  const run = new StoredRun(folder);
  const written = writeRunReport(run, surveyAloud(run));
  if (json) printJson(written);
  else print(written.conclusion, "", `Report: ${written.path}`);
}
