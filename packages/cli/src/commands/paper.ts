import { writeReport } from "@dackf/web";
import { resultFolder } from "../output/result-folder.ts";
import { print, printJson } from "../output/text.ts";
import { ASSUMPTIONS, testClaims } from "../paper/claims.ts";
import { paperReport } from "../paper/paper-report.ts";
import { runStudies } from "../paper/studies.ts";
import { withProgress } from "../threads/with-progress.ts";

export interface PaperFlags {
  readonly trials: number;
  readonly threads?: number;
  readonly out?: string;
  readonly json?: boolean;
}

export async function paper({ trials, threads, out, json }: PaperFlags): Promise<void> {
  const folder = resultFolder("paper", out);
  const studies = await withProgress(threads, (pool) => runStudies(trials, pool.run));
  const claims = await testClaims(studies);
  const report = writeReport(folder, paperReport(studies, claims));
  if (json) return printJson({ claims, assumptions: ASSUMPTIONS, folder });
  print(
    ...claims.flatMap(({ source, claim, holds, evidence }) => [
      `${holds ? "holds" : "FAILS"}  ${source.padEnd(13)} ${claim}`,
      `${" ".repeat(21)}${evidence}`,
    ]),
    "",
    "Our assumptions:",
    ...ASSUMPTIONS.map((text) => `- ${text}`),
    "",
    `Report: ${report}`,
  );
}
