// `npm run bench -- [NAME...]` measures each piece of work beside its baseline. docs/performance.md has the method.

import { availableParallelism, cpus } from "node:os";
import { rounded } from "@dackf/formats";
import { longRecording } from "./check.ts";
import { longRun, packedNodes, twentyProcesses, twoHundredProcesses } from "./cluster-rows.ts";
import { filterStep } from "./filter-step.ts";
import { defenceSteps, filterSteps } from "./filters.ts";
import { frequencyErrors } from "./frequency.ts";
import { inProcess } from "./in-process.ts";
import { smallMatrices } from "./matrices.ts";
import type { Row } from "./measure.ts";
import { monteCarlo, trackingTrials } from "./monte-carlo.ts";
import { runReport } from "./report.ts";
import { simulation } from "./simulate.ts";

const BENCHMARKS: Readonly<Record<string, () => Promise<Row[]>>> = {
  step: filterStep,
  matrices: smallMatrices,
  simulate: simulation,
  filters: filterSteps,
  defences: defenceSteps,
  compare: monteCarlo,
  tracking: trackingTrials,
  frequency: frequencyErrors,
  check: longRecording,
  report: runReport,
  cluster: twentyProcesses,
  memory: longRun,
  "in-process": inProcess,
  large: twoHundredProcesses,
  packed: packedNodes,
};

function describe({ work, unit, ours, baseline, aim }: Row): string {
  const cells = [`${rounded(ours, 3)} ${unit}`];
  if (baseline !== undefined) {
    const ratio = ours / baseline;
    cells.push(`${rounded(baseline, 3)} ${unit}`, `${rounded(ratio, 3)}`);
    if (aim)
      cells.push(`${aim.join(" ")}: ${(aim[0] === "at most" ? ratio <= aim[1] : ratio >= aim[1]) ? "met" : "missed"}`);
  }
  return line(work, cells);
}

function line(work: string, cells: readonly string[]): string {
  return (work.padEnd(50) + cells.map((cell) => cell.padEnd(15)).join("")).trimEnd();
}

const asked = process.argv.slice(2);
if (!asked.every((name) => Object.hasOwn(BENCHMARKS, name))) {
  console.error(`The benchmarks are ${Object.keys(BENCHMARKS).join(", ")}`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
console.log(line("Work", ["dackf", "Baseline", "Ratio", "Aim"]));
for (const name of asked.length > 0 ? asked : Object.keys(BENCHMARKS))
  for (const row of await BENCHMARKS[name]()) console.log(describe(row));
