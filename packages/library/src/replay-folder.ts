import { appendFileSync } from "node:fs";
import { join } from "node:path";
import type { AlgorithmName } from "@dackf/algorithms";
import type { Estimates } from "@dackf/analysis";
import { InputError, type WeightRule } from "@dackf/estimation";
import { csvCell } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import {
  componentRows,
  FILES,
  NODE_TABLE_HEADER,
  pluginChange,
  replayAs,
  StoredRun,
  type Verification,
  verifyRun,
  type WhatIf,
} from "@dackf/runtime";
import { resultFolder } from "./result-folder.ts";
import { withFilter } from "./with-filter.ts";

export interface ReplayRequest {
  /** Another filter to try on the run's readings and failures. */
  readonly algorithm?: AlgorithmName;
  readonly weights?: WeightRule;
  readonly tolerance?: number;
  /** The folder for the recomputed estimates, if they are wanted. */
  readonly out?: string;
  /** Hears, before the long work, that the plug-in is not the one that the run began with. */
  onWarning?(warning: string): void;
}

export type Replayed = { readonly run: StoredRun } & (
  | { readonly verification: Verification }
  | { readonly other: Scenario; readonly whatIf: WhatIf }
);

/** Checks a run folder against its record, or tries another filter on it. */
export function replayFolder(folder: string, request: ReplayRequest): Replayed {
  const run = new StoredRun(folder);
  const { filter } = run.scenario;
  const { algorithm = filter.algorithm, weights = filter.weights, tolerance, out } = request;
  const other = withFilter(run.scenario, { algorithm, weights });
  if (other !== run.scenario) {
    if (tolerance !== undefined)
      throw new InputError("--tolerance is for checking the run's own filter: leave out --algorithm and --weights");
    return { run, other, whatIf: replayAs(run, other, out === undefined ? undefined : estimatesWriter(other, out)) };
  }
  return { run, verification: checkRun(run, request) };
}

export function checkRun(
  run: StoredRun,
  { tolerance, out, onWarning }: ReplayRequest,
): Verification & { readonly warning?: string } {
  const warning = pluginChange(run.scenario);
  if (warning) onWarning?.(warning);
  if (out !== undefined) replayAs(run, run.scenario, estimatesWriter(run.scenario, out));
  return { ...verifyRun(run, tolerance), ...(warning && { warning }) };
}

function estimatesWriter({ nodes, name }: Scenario, out: string): (step: number, estimates: Estimates) => void {
  const path = join(resultFolder(name, out), FILES.estimates);
  const cells = nodes.map(({ id }) => csvCell(id));
  appendFileSync(path, `${NODE_TABLE_HEADER}\n`);
  return (step, estimates) =>
    appendFileSync(
      path,
      estimates
        .map((estimate, node) =>
          estimate ? componentRows(`${step},${cells[node]},`, estimate, 0, estimate.length) : "",
        )
        .join(""),
    );
}
