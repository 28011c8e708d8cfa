import { dirname, join } from "node:path";
import { defenceNames } from "@dackf/algorithms";
import { Smoother } from "@dackf/analysis";
import { hasNonlinearSensors, InputError, range, stateSize } from "@dackf/estimation";
import { ErrorTally, endingAt, isLie, trueComponents } from "@dackf/protocol";
import { damageWarning, StoredRun, writeInPieces } from "@dackf/runtime/folder";
import { pluginChange } from "@dackf/runtime/plugins";
import { checkReplaceable, ensureFolder } from "./result-file.ts";
import { RunTimes } from "./run-times.ts";
import { withFilter } from "./with-filter.ts";

const COLUMNS = "step,time,component,re,im,variance";

export interface SmoothRequest {
  /** The file to write. Default: smoothed.csv in the run's folder. */
  readonly out?: string;
  onProgress?(share: number): void;
}

export interface SmoothedRun {
  readonly file: string;
  readonly steps: number;
  /** For each component that has a truth. */
  readonly mse?: readonly number[];
  /** What a reader of the file should know. */
  readonly remarks: readonly string[];
}

/** Writes the best estimate of each step of a run, finished or not, from all the readings that it stored. */
export function smoothFolder(folder: string, { out, onProgress }: SmoothRequest): SmoothedRun {
  const run = new StoredRun(folder);
  const file = out ?? join(run.folder, "smoothed.csv");
  checkReplaceable(file, COLUMNS);
  const survey = run.survey();
  const { steps } = survey;
  const { own } = run.scenario.system;
  if (own)
    throw new InputError(
      `the smoother is a Kalman filter on all sensors at once, and cannot take a ${own.type} model. For the estimates, use \`dackf export\``,
    );
  // This refuses a network that is too large for one filter.
  const central = { algorithm: "central-ackf", weights: "uniform", arithmetic: "dual" } as const;
  const scenario = withFilter(endingAt(run.scenario, steps), central);
  const changedPlugin = pluginChange(scenario);
  const smoother = new Smoother(scenario);
  ensureFolder(dirname(file));
  for (const { step, readings } of run.steps({ upTo: steps })) {
    smoother.add(readings);
    onProgress?.(step / steps / 2);
  }
  const smoothedAt = smoother.finish((step) => onProgress?.(1 - (step - 1) / steps / 2));
  const times = new RunTimes(run);
  const errors = new ErrorTally(1, trueComponents(scenario));
  for (const { step, truth } of trueComponents(scenario) > 0 ? run.steps({ upTo: steps }) : [])
    errors.add({ truth, estimates: [smoothedAt(step).estimate] });
  writeInPieces(file, (write) => {
    write(`${COLUMNS}\n`);
    for (let step = 1; step <= steps; step++) {
      const [time, { estimate, variances }] = [times.at(step), smoothedAt(step)];
      for (const c of range(stateSize(scenario.system)))
        write(
          `${step},${time},${c + 1},${estimate[2 * c]},${estimate[2 * c + 1]},${variances[2 * c] + variances[2 * c + 1]}\n`,
        );
    }
  });

  const defences = defenceNames(scenario.filter);
  const hasBadSensor = scenario.faults.some(isLie) || (run.summary()?.suspects ?? []).length > 0;
  const remarks = [
    damageWarning(survey),
    changedPlugin && `${changedPlugin}.`,
    defences.length > 0 &&
      `The readings went through ${defences.join(" and ")}, as in the run, so the variances are only claimed, and the real error may be larger or smaller.`,
    defences.length === 0 &&
      hasBadSensor &&
      "This run has a bad sensor, which the smoother believes. To leave it out, run again with filter.quarantine or filter.soften.",
    (scenario.recorded || scenario.assumed) && "The variances hold only if the readings follow the filters' model.",
    hasNonlinearSensors(scenario.system) &&
      "Nonlinear sensors were linearised at the filter's predictions, so the variances are approximate.",
    smoother.freshStarts.size > 0 &&
      `The filter gave up its track and started again at step ${[...smoother.freshStarts].slice(0, 10).join(", ")}. Before such a step, the estimates may follow a mirror image, whatever their variances say.`,
    times.remark,
  ].filter((remark) => typeof remark === "string");
  return { file, steps, mse: errors.overall(), remarks };
}
