// What a grid's run comes to, in the words and the table that the commands and the report share.
import type { GridDigest } from "./grid-digest.ts";
import { type Grid, START_UP_CYCLES } from "./grid-of.ts";
import type { Score } from "./scores.ts";

/** Its numbers are already written out, so that a terminal and a page give the same digits. */
export interface WrittenTable {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** The columns that are not of numbers. */
  readonly textColumns: readonly number[];
}

export interface Findings {
  readonly headline: string;
  /** What the figures are of. */
  readonly detail: string;
  /** Absent if no estimator got past its start-up. */
  readonly table?: WrittenTable;
}

export function secondsAt({ sampleRate }: Grid, step: number): string {
  return `${(step / sampleRate).toFixed(3)} s`;
}

export function inMillihertz(value = Number.NaN): string {
  return Number.isNaN(value) ? "–" : value.toFixed(value < 1 ? 2 : 1);
}

export function findingsOf({ scenario, grid, voltages, disturbance, yardstick, scores }: GridDigest): Findings {
  const startUp = `${START_UP_CYCLES} cycles of start-up`;
  if (scores[0]?.index !== 0)
    return {
      headline: "There is no frequency to judge.",
      detail: `No node with a sensor got past its ${startUp}${scenario.recorded && yardstick === "truth" ? " at a step with a truth" : ""}.`,
    };
  const [{ label, rms, peak, reference = 0 }] = scores;
  const nodes = `every node${scenario.nodes.every((_, node) => voltages.hasSensor(node)) ? "" : " with a sensor"}`;
  const found = disturbance
    ? `The first disturbance, with the recovery from it, is from ${secondsAt(grid, disturbance.first)} to ${secondsAt(grid, disturbance.last)}.`
    : "The voltages show no sudden change.";
  const detail = `${found} The figures are over ${nodes}, after its ${startUp}.`;
  const tableOf = (columns: Record<string, (score: Score) => string>): WrittenTable => ({
    textColumns: [0],
    columns: ["Estimator", ...Object.keys(columns)],
    rows: scores.map((score) => [
      score.index === 0 ? `${score.label} (this run)` : score.label,
      ...Object.values(columns).map((cell) => cell(score)),
    ]),
  });
  if (yardstick === "truth")
    return {
      headline: `${label} has an RMS error of ${inMillihertz(rms)} mHz, and a peak error of ${inMillihertz(peak)} mHz.`,
      detail: scenario.recorded ? `${detail} They are of the steps that the ground truth covers.` : detail,
      table: tableOf({
        "RMS error (mHz)": (score) => inMillihertz(score.rms),
        "Peak (mHz)": (score) => inMillihertz(score.peak),
        ...(disturbance && { "Disturbance peak (mHz)": (score) => inMillihertz(score.peakDuring) }),
      }),
    };
  const [where, heading] =
    yardstick === "before"
      ? ["before the disturbance", "Frequency before (Hz)"]
      : ["on average", "Mean frequency (Hz)"];
  return {
    headline: `${label} reads ${reference.toFixed(4)} Hz ${where}, and strays from that by at most ${inMillihertz(peak)} mHz${yardstick === "before" ? " in it" : ""}.`,
    detail: `${detail} There is no truth, so a departure may be a real change in the grid's frequency.`,
    table: tableOf({
      [heading]: (score) => score.reference?.toFixed(4) ?? "–",
      "Peak departure (mHz)": (score) => inMillihertz(score.peak),
    }),
  };
}
