import type { LinearStep } from "../linear/error-recursion.ts";
import { type Program, ProgramBuilder } from "../linear/program.ts";
import { Whitener } from "./whitener.ts";

/** Sums over a step's result, or over their squares, which go `into` one of a trial's figures or else to the next readout. */
interface Readout {
  readonly program: Program;
  readonly kind: "sums" | "squares";
  readonly into: "squares" | "means" | "nees" | undefined;
}

export interface TrialStep extends Omit<LinearStep, "errorRows"> {
  /** None if no node is live. */
  readonly readouts: readonly Readout[];
}

interface Extras {
  readonly withMeanErrors?: boolean;
  /** Each filter's M, for the NEES. */
  readonly covarianceAt?: (node: number) => Float64Array;
}

/** It reads each component's mean of |error|² over the live nodes, and any extras. */
export function trialStep(step: LinearStep, size: number, { withMeanErrors, covarianceAt }: Extras = {}): TrialStep {
  const { programs, stateNormals, errorRows } = step;
  // Under a central algorithm all nodes share one error.
  const rows = [...new Set(errorRows)].filter((row) => row !== undefined);
  const readouts: Readout[] = [];
  const meanOfParts = (inEach: number) => {
    const builder = new ProgramBuilder(programs[programs.length - 1].outputs, 0);
    for (let first = 0; first < 2 * size; first += inEach) {
      for (const row of rows) for (let at = first; at < first + inEach; at++) builder.add(row + at, 1 / rows.length);
      builder.output();
    }
    return builder.finish((2 * size) / inEach);
  };
  if (rows.length > 0) {
    readouts.push({ program: meanOfParts(2), kind: "squares", into: "squares" });
    if (withMeanErrors) readouts.push({ program: meanOfParts(1), kind: "sums", into: "means" });
    if (covarianceAt) readouts.push(...neesReadouts(step, covarianceAt));
  }
  return { programs, stateNormals, readouts };
}

/** The errors whitened by each filter's M, and then the mean of their squares. */
function neesReadouts({ programs, errorRows }: LinearStep, covarianceAt: (node: number) => Float64Array): Readout[] {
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
  return [
    { program: whitening.finish(ranks.length * n), kind: "sums", into: undefined },
    { program: mean.finish(1), kind: "squares", into: "nees" },
  ];
}
