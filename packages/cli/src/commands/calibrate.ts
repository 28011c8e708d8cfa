import { dirname } from "node:path";
import { count, figure } from "@dackf/formats";
import { type CalibratedSensor, type CalibratedTopology, calibrateTopology } from "@dackf/library/calibrate";
import { checkNewFile } from "@dackf/library/result-file";
import { writeWhole } from "@dackf/runtime/folder";
import { overridesOf, remarkOn } from "../load.ts";
import { print, printJson, shellWord, table } from "../output/text.ts";

export interface CalibrateFlags {
  readonly from?: string;
  readonly to?: string;
  readonly steps?: number;
  readonly set?: readonly string[];
  readonly plugin?: readonly string[];
  readonly out: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

type Result = Omit<CalibratedTopology, "text">;

export async function calibrate(file: string, flags: CalibrateFlags): Promise<void> {
  const { out, from, to } = flags;
  checkNewFile(out, flags.force);
  const overrides = overridesOf(flags);
  const { text, ...result } = await calibrateTopology({
    topology: file,
    overrides,
    from,
    to,
    folder: dirname(out),
    format: /\.json$/i.test(out) ? "json" : "yaml",
  });
  remarkOn(result);
  writeWhole(out, text);
  if (flags.json) return printJson({ file: out, ...result });
  const run = ["dackf run", shellWord(out), ...(flags.plugin ?? []).map((path) => `--plugin ${shellWord(path)}`)];
  print(
    `Fitted to the truth of steps ${count(result.firstStep)} to ${count(result.lastStep)}.`,
    "",
    sensorTable(result.sensors),
    "",
    `Wrote ${out}. Run it with: ${run.join(" ")}`,
    adviceOnJudging(result, from ?? overrides["truth.from"], to ?? overrides["truth.to"]),
  );
}

/** A vector or a matrix of several entries is left to the file. */
function cell(value: unknown): string {
  if (Array.isArray(value)) return "[…]";
  return typeof value === "string" ? value : figure(typeof value === "number" ? value : undefined);
}

function sensorTable(sensors: readonly CalibratedSensor[]): string {
  const keys = (["offset", "scale", "R", "U"] as const).filter((key) =>
    sensors.some(({ before }) => before?.[key] !== undefined),
  );
  const rows = sensors.map(({ id, type, readings, outlierShare, before, after }) => [
    id,
    type,
    count(readings),
    outlierShare === undefined ? "–" : `${(100 * outlierShare).toFixed(1)}%`,
    ...keys.flatMap((key) => {
      const isKept = before?.[key] !== undefined && (!after || after[key] === before[key]);
      return [cell(before?.[key]), isKept ? "kept" : cell(after?.[key])];
    }),
  ]);
  return table(
    [["Sensor", "type", "readings", "outliers", ...keys.flatMap((key) => [`old ${key}`, "new"])], ...rows],
    [0, 1],
  );
}

/** An error over the steps that were fitted flatters the calibration. */
function adviceOnJudging({ heldOut: { before, after } }: Result, from: unknown, to: unknown): string {
  if (before + after === 0)
    return "That run measures its error only on the steps that were fitted. For a fair error, choose other steps with truth.from and truth.to, or play another recording.";
  const only = (steps: number, side: string, setting: string) =>
    `To judge only the ${count(steps)} ${side} them, ${setting}`;
  const advice =
    after >= before
      ? only(after, "after", to === undefined ? "set truth.from" : `add --set ${shellWord(`truth.from=${to}`)}`)
      : only(before, "before", from === undefined ? "set truth.to" : `add --set ${shellWord(`truth.to=${from}`)}`);
  return `That run's error also counts the steps that were fitted, which flatters it. ${advice}`;
}
