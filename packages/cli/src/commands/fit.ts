import { dirname } from "node:path";
import type { Measured } from "@dackf/analysis";
import { figure } from "@dackf/formats";
import { type FittedTopology, fitRecordings, type Spell } from "@dackf/library/fit";
import { checkNewFile } from "@dackf/library/result-file";
import { writeWhole } from "@dackf/runtime/folder";
import { remarkOn } from "../load.ts";
import { Progress } from "../output/progress.ts";
import { print, printJson, shellWord, table, warn } from "../output/text.ts";
import { type FileFlags, FLAGS, networkOf, observationsOf } from "./fit-files.ts";

export interface FitFlags extends FileFlags {
  readonly out: string;
  readonly force?: boolean;
  readonly order: number;
  readonly train?: number;
  readonly independent?: boolean;
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
  readonly unit?: string;
  readonly json?: boolean;
}

export async function fit(files: readonly string[], flags: FitFlags): Promise<void> {
  const { out } = flags;
  checkNewFile(out, flags.force);
  const network = networkOf(flags);
  let progress: Progress | undefined;
  const { text, ...result } = await fitRecordings(
    {
      observations: await observationsOf(files, flags),
      network,
      only: flags.only,
      skip: flags.skip,
      spell: asFlag,
      order: flags.order,
      trainSteps: flags.train,
      independent: flags.independent,
      unit: flags.unit,
      folder: dirname(out),
      onRead: (notes, warnings) => remarkOn({ notes, warnings }),
      onDoubt: (warning) => (progress ? progress.say(`warning: ${warning}`) : warn(warning)),
      onModel(done, total) {
        progress ??= new Progress(total, "models");
        progress.update(done);
      },
    },
    FLAGS,
  ).finally(() => progress?.stop());
  writeWhole(out, text);
  if (flags.json) printJson({ file: out, ...result });
  else
    print(
      ...describe(result),
      "",
      `Wrote ${out}${network === undefined ? ", with every node linked to every other" : ""}. Run it with: dackf run ${shellWord(out)}`,
    );
}

function asFlag(...[key, value]: Parameters<Spell>): string {
  const flag = key === "trainSteps" ? "--train" : `--${key}`;
  return value === undefined ? flag : `${flag} ${[value].flat().map(String).map(shellWord).join(",")}`;
}

function judged(gain: Measured, better: string, worse: string, neither: string): string {
  const size = `${gain.mean < 0 ? "" : "+"}${gain.mean.toFixed(3)} ± ${gain.stderr.toFixed(3)} for each reading`;
  return `${gain.mean > 2 * gain.stderr ? better : gain.mean < -2 * gain.stderr ? worse : neither} (${size}).`;
}

function describe(fitted: Omit<FittedTopology, "text">): string[] {
  const { sensors, scores, steps, trainSteps, isReal, gainFromWidelyLinear, gainFromCorrelation } = fitted;
  const hasComponents = sensors.some(({ component }) => component > 1);
  const noise = sensors.map(({ id, component, variance, noncircularity, phase }) => [
    hasComponents ? `${id}, component ${component}` : id,
    figure(variance),
    ...(isReal ? [] : [noncircularity.toFixed(2), `${((phase * 180) / Math.PI).toFixed(0)}°`]),
  ]);
  const models = scores.map(({ widelyLinear, correlated, training, heldOut, converged }) => [
    `${isReal ? "real" : widelyLinear ? "widely linear" : "strictly linear"}, ${correlated ? "correlated" : "independent"} noise`,
    isReal ? "" : widelyLinear ? (correlated ? "d-ackf" : "d-ackf-information") : correlated ? "d-ckf" : "diffusion-kf",
    training.toFixed(3),
    heldOut?.toFixed(3) ?? "–",
    converged ? "" : "still improving",
  ]);
  const conclusions = [
    isReal && "The readings are real, so D-ACKF has nothing to gain over D-CKF.",
    gainFromWidelyLinear &&
      judged(
        gainFromWidelyLinear,
        "D-ACKF is worth having: the widely linear model predicts better",
        "D-CKF is enough: the strictly linear model predicts better",
        "There is no clear gain from D-ACKF over D-CKF on this much data",
      ),
    gainFromCorrelation &&
      judged(
        gainFromCorrelation,
        "Correlation between the sensors' noises matters",
        "The correlations are overfitted: add --independent",
        "There is no clear gain from correlating the sensors' noises",
      ),
    !scores.some(({ correlated }) => correlated) &&
      new Set(sensors.map(({ id }) => id)).size > 1 &&
      "There are too few steps to learn how so many sensors' noises are correlated.",
    !gainFromWidelyLinear &&
      !gainFromCorrelation &&
      scores.length > 1 &&
      "Too few steps are held out to compare the models.",
  ];
  return [
    table([["Sensor", "noise variance", ...(isReal ? [] : ["noncircularity", "phase"])], ...noise]),
    ...(isReal
      ? []
      : [
          "Noncircularity is 0 if the noise is alike in every direction, and 1 if it lies along a line, at half the phase.",
        ]),
    "",
    `Mean log-likelihood of a reading, on ${trainSteps} training steps and ${steps - trainSteps} held out. Higher is better.`,
    "",
    table([["Model", "its filter", "training", "held out", ""], ...models], [0, 1, 4]),
    "",
    ...(fitted.adviceWithheld
      ? [
          `There is no advice on D-ACKF or on correlation, because ${fitted.adviceWithheld}. See the warnings, and fit again.`,
        ]
      : conclusions.filter((line) => typeof line === "string")),
  ];
}
