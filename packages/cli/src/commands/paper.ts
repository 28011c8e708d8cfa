import { reproducePaper } from "@dackf/library/paper";
import { print, printJson } from "../output/text.ts";
import { withProgress } from "../output/with-progress.ts";

export interface PaperFlags {
  readonly trials: number;
  readonly threads?: number;
  readonly out?: string;
  readonly json?: boolean;
}

export async function paper({ trials, threads, out, json }: PaperFlags): Promise<void> {
  const { report, ...found } = await withProgress((onProgress) => reproducePaper({ trials, threads, out, onProgress }));
  if (json) return printJson(found);
  const linesOf = (areOurs: boolean) =>
    found.claims
      .filter(({ isOurs = false }) => isOurs === areOurs)
      .flatMap(({ source, claim, holds, evidence }) => [
        `${holds ? "holds" : "FAILS"}  ${source.padEnd(13)} ${claim}`,
        `${" ".repeat(21)}${evidence}`,
      ]);
  print(
    "The paper's claims:",
    ...linesOf(false),
    "",
    "Our variants of them, which the paper does not state:",
    ...linesOf(true),
    "",
    "Our assumptions:",
    ...found.assumptions.map((text) => `- ${text}`),
    "",
    `Report: ${report}`,
  );
}
