import { range } from "@dackf/estimation";
import type { LinearStep } from "../linear/error-recursion.ts";
import { type Program, ProgramBuilder } from "../linear/program.ts";
import { Whitener } from "./whitener.ts";

/** A step, and the sums that read the live nodes' errors off its result. */
export interface TrialStep extends Omit<LinearStep, "errorRows"> {
  /** Two for the errors if any node is live, and then perhaps two for the NEES. */
  readonly readouts: readonly Program[];
}

/** Given each filter's M, it reads the NEES too. */
export function trialStep(step: LinearStep, size: number, covarianceAt?: (node: number) => Float64Array): TrialStep {
  const readouts = [...errorReadouts(step, size), ...(covarianceAt ? neesReadouts(step, covarianceAt) : [])];
  return { programs: step.programs, stateNormals: step.stateNormals, readouts };
}

/** For each component the mean of |error|², and then for each real part the mean error. */
function errorReadouts({ programs, errorRows }: LinearStep, size: number): Program[] {
  // Under a central algorithm all nodes share one error.
  const rows = [...new Set(errorRows)].filter((row) => row !== undefined);
  if (rows.length === 0) return [];
  const readout = (groups: readonly (readonly number[])[]) => {
    const builder = new ProgramBuilder(programs[programs.length - 1].outputs, 0);
    for (const group of groups) {
      for (const row of rows) for (const at of group) builder.add(row + at, 1 / rows.length);
      builder.output();
    }
    return builder.finish(groups.length);
  };
  return [readout(range(size).map((c) => [2 * c, 2 * c + 1])), readout(range(2 * size).map((at) => [at]))];
}

/** The errors whitened by each filter's M, and then the mean of their squares. */
function neesReadouts({ programs, errorRows }: LinearStep, covarianceAt: (node: number) => Float64Array): Program[] {
  const whitening = new ProgramBuilder(programs[programs.length - 1].outputs, 0);
  const ranks: number[] = [];
  let whitener: Whitener | undefined;
  for (const [row, node] of new Map(errorRows.map((first, each) => [first, each]))) {
    if (row === undefined) continue;
    const covariance = covarianceAt(node);
    const n = Math.sqrt(covariance.length);
    whitener ??= new Whitener(n);
    if (whitener.set(covariance).rank === 0) continue;
    const columns: Float64Array[] = [];
    for (let j = 0; j < n; j++) columns.push(whitener.apply((part) => Number(part === j)).slice());
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) whitening.add(row + j, columns[j][i]);
      whitening.output();
    }
    ranks.push(whitener.rank);
  }
  if (!whitener || ranks.length === 0) return [];
  const { n } = whitener;
  const mean = new ProgramBuilder(ranks.length * n, 0);
  for (let row = 0; row < ranks.length * n; row++) mean.add(row, 1 / (ranks[Math.floor(row / n)] * ranks.length));
  mean.output();
  return [whitening.finish(ranks.length * n), mean.finish(1)];
}
