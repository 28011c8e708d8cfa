// Finds the first disturbance from the readings alone, as a fault recorder does: by setting each against that of a cycle before.
import { type Complex, turned } from "@dackf/estimation";
import type { StepRecord } from "@dackf/protocol";
import type { Grid } from "./grid-of.ts";
import type { Voltages } from "./voltages.ts";

/** A change must be so much per unit, and so many times the usual one, which noise and an odd frequency set. */
const LEAST_CHANGE = 0.05;
const TIMES_THE_USUAL = 5;
const USUAL_CYCLES = 5;
/** Changes this soon after the first belong to it, as a fault's clearing does. */
const LONGEST_CYCLES = 20;
/** For the estimators to get over the last change. */
const RECOVERY_CYCLES = 4;

export interface Disturbance {
  readonly first: number;
  /** It allows for the estimators' recovery. */
  readonly last: number;
  /** Where the voltage changed most. */
  readonly node: number;
}

class ChangeWatch {
  private readonly lastCycle: (Complex | undefined)[] = [];
  private readonly turn: number;
  private usualSquare = 0;
  private count = 0;

  constructor(private readonly grid: Grid) {
    this.turn = (2 * Math.PI * grid.frequency * grid.cycle) / grid.sampleRate;
  }

  /** The square of the change, or 0 if it is nothing unusual. */
  next(step: number, voltage: Complex | undefined): number {
    const { cycle } = this.grid;
    const earlier = this.lastCycle[step % cycle];
    this.lastCycle[step % cycle] = voltage;
    if (!voltage || !earlier) return 0;
    const expected = turned(earlier, this.turn);
    const square = (voltage.re - expected.re) ** 2 + (voltage.im - expected.im) ** 2;
    if (this.count >= cycle && square > Math.max(LEAST_CHANGE ** 2, TIMES_THE_USUAL ** 2 * this.usualSquare))
      return square;
    this.usualSquare += (square - this.usualSquare) / Math.min(++this.count, USUAL_CYCLES * cycle);
    return 0;
  }
}

export function firstDisturbance(
  records: Iterable<StepRecord>,
  grid: Grid,
  voltages: Voltages,
): Disturbance | undefined {
  const watches: ChangeWatch[] = [];
  const totals: number[] = [];
  let [first, lastChange, lastStep] = [Number.POSITIVE_INFINITY, 0, 0];
  for (const record of records) {
    lastStep = record.step;
    if (lastStep > first + (LONGEST_CYCLES + RECOVERY_CYCLES) * grid.cycle) break;
    if (lastStep > first + LONGEST_CYCLES * grid.cycle) continue;
    for (let node = 0; node < record.estimates.length; node++) {
      watches[node] ??= new ChangeWatch(grid);
      const square = watches[node].next(lastStep, voltages.clarke(record, node));
      totals[node] = (totals[node] ?? 0) + square;
      if (square > 0) [first, lastChange] = [Math.min(first, lastStep), lastStep];
    }
  }
  if (lastChange === 0) return undefined;
  const last = Math.min(lastStep, lastChange + RECOVERY_CYCLES * grid.cycle);
  return { first, last, node: totals.indexOf(Math.max(...totals)) };
}
