import { dirname, join } from "node:path";
import { RunErrorBars } from "@dackf/analysis";
import { csvCell } from "@dackf/formats";
import { canRun, endingAt, neededPlugins } from "@dackf/protocol";
import { damageWarning, StoredRun, writeInPieces } from "@dackf/runtime/folder";
import { checkReplaceable, ensureFolder } from "./result-file.ts";
import { RunTimes } from "./run-times.ts";

const COLUMNS = "step,time,node,component,re,im,variance,basis";
const PART_COLUMNS = ",varianceRe,varianceIm";

export interface ExportRequest {
  /** The file to write. Default: export.csv in the run's folder. */
  readonly out?: string;
  /** Adds the variances of the real and the imaginary part. */
  readonly parts?: boolean;
  onProgress?(share: number): void;
}

export interface Exported {
  readonly file: string;
  readonly steps: number;
  /** How many rows there are, and how many of them have each basis. */
  readonly rows: number;
  readonly exact: number;
  readonly claimed: number;
  /** What a reader of the file should know. */
  readonly remarks: readonly string[];
}

/** Writes every estimate of a run, finished or not, with its time and its variance. */
export function exportFolder(folder: string, { out, parts, onProgress }: ExportRequest): Exported {
  const run = new StoredRun(folder);
  const file = out ?? join(run.folder, "export.csv");
  checkReplaceable(file, COLUMNS);
  ensureFolder(dirname(file));
  const survey = run.survey();
  const scenario = endingAt(run.scenario, survey.steps);
  const errorBars = new RunErrorBars(scenario);
  const times = new RunTimes(run);
  const cells = scenario.nodes.map(({ id }) => csvCell(id));
  const counts = { rows: 0, exact: 0, claimed: 0 };

  writeInPieces(file, (write) => {
    write(`${COLUMNS}${parts ? PART_COLUMNS : ""}\n`);
    for (const stored of run.steps({ upTo: survey.steps })) {
      const { step, estimates } = stored;
      const time = times.at(step);
      const bars = errorBars.next(stored);
      estimates.forEach((estimate, node) => {
        const variances = bars?.variances[node];
        for (let at = 0; estimate && at < estimate.length; at += 2) {
          const spread = variances ? `${variances[at] + variances[at + 1]},${bars.basis}` : ",";
          const byPart = parts ? `,${variances?.[at] ?? ""},${variances?.[at + 1] ?? ""}` : "";
          write(
            `${step},${time},${cells[node]},${at / 2 + 1},${estimate[at]},${estimate[at + 1]},${spread}${byPart}\n`,
          );
          counts.rows++;
          if (variances) counts[bars.basis]++;
        }
      });
      onProgress?.(step / survey.steps);
    }
  });

  const { algorithm } = scenario.filter;
  const remarks = [
    damageWarning(survey),
    counts.claimed > 0 &&
      (algorithm === "frequency-dft"
        ? `${algorithm} claims no variance, so that column holds zeros, which say nothing of its error.`
        : `A claimed variance is from the covariance of ${algorithm}, and the real error may be larger or smaller. The exact variance is not given, because ${errorBars.whyNotExact}.`),
    !canRun(scenario) &&
      `The variances are left out: they need the very plug-in that the run had, with ${neededPlugins(scenario)
        .map(({ subject }) => subject)
        .join(" and ")}. Name its file with --plugin.`,
    counts.exact > 0 &&
      scenario.recorded &&
      "An exact variance of a recording holds only if the readings follow the model.",
    times.remark,
  ].filter((remark) => typeof remark === "string");
  return { file, steps: survey.steps, ...counts, remarks };
}
