import { StoredRun } from "@dackf/runtime/folder";
import { writeRunReport } from "@dackf/web";
import { print, printJson } from "../output/text.ts";

export function report(folder: string, { json }: { json?: boolean }): void {
  const written = writeRunReport(new StoredRun(folder));
  if (json) printJson(written);
  else print(written.conclusion, "", `Report: ${written.path}`);
}
