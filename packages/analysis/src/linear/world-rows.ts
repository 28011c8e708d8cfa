import {
  type CovarianceFactor,
  type DualSystem,
  dualSystem,
  readingOffsets,
  readingRows,
  type System,
  type Timeline,
  zeros,
} from "@dackf/estimation";
import { believedSystem, type Scenario } from "@dackf/protocol";
import type { StepConditions } from "../history.ts";
import { linearAssumptions } from "./guard.ts";
import { NO_ROW, type Program, ProgramBuilder, rowsFrom } from "./program.ts";

/** The state starts with the constant 1, which carries every mean, and then has the truth. */
export const ONE = 0;
const TRUTH = 1;

/** What a step of the world gives the filters to work with, as rows of a program. */
export interface WorldStep {
  readonly builder: ProgramBuilder;
  /** How many of the normals come from the state's stream. The rest come from the sensors'. */
  readonly stateNormals: number;
  /** The F that the filters believe in. */
  readonly transition: Float64Array;
  /** truth − F truth − input, with the filters' F and input: what prediction adds to every error. */
  readonly surprise: readonly number[];
  /** reading − H truth − offset, with the filters' H and offset. */
  readonly residuals: readonly number[];
  /** The rows that the next state starts with. */
  readonly kept: readonly number[];
}

function strictlyLinear(system: System): System {
  const without = <Key extends "A" | "B", Value extends Record<Key, { rows: number; cols: number }>>(
    timeline: Timeline<Value>,
    key: Key,
  ) =>
    timeline.map(({ from, value }) => ({ from, value: { ...value, [key]: zeros(value[key].rows, value[key].cols) } }));
  return {
    ...system,
    dynamics: without(system.dynamics, "A"),
    sensors: system.sensors.map((sensor) => without(sensor, "B")),
  };
}

/** Writes the world's side of each step. It draws its normals in the order that `simulatedWorld` does. */
export class WorldRows {
  /** The state's rows before the errors: 1, the truth, and the last reading of each sensor that may stick. */
  readonly count: number;
  private readonly real: DualSystem;
  private readonly believed: DualSystem;
  private readonly truth: number[];
  private readonly offsets: number[];
  /** For each row of the readings that may stick, its row in the state. */
  private readonly held = new Map<number, number>();
  private previous?: Float64Array;

  constructor(scenario: Scenario) {
    const { system, faults } = scenario;
    this.real = dualSystem(system);
    const believed = linearAssumptions(scenario).widelyLinear
      ? believedSystem(scenario)
      : strictlyLinear(believedSystem(scenario));
    this.believed = believed === system ? this.real : dualSystem(believed);
    this.truth = rowsFrom(TRUTH, this.real.mean.length);
    this.offsets = readingOffsets(system);
    for (const node of new Set(faults.flatMap((fault) => (fault.kind === "stick" ? [fault.node] : [])))) {
      for (const row of readingRows(this.offsets, node)) this.held.set(row, TRUTH + this.truth.length + this.held.size);
    }
    this.count = TRUTH + this.truth.length + this.held.size;
  }

  /** Makes step 0 from the constant 1. Each of the `errors` estimates starts at the believed mean, so they share one error. */
  start(errors: number): Program {
    const { mean, spread } = this.real;
    const builder = new ProgramBuilder(1, spread.rank);
    const error = drawn(builder, spread, 1);
    builder.add(ONE, 1).output();
    for (const [i, row] of error.entries()) builder.add(ONE, mean[i]).add(row, 1).output();
    for (const _ of this.held) builder.output();
    for (let copy = 0; copy < errors; copy++)
      for (const [i, row] of error.entries())
        builder
          .add(ONE, mean[i] - this.believed.mean[i])
          .add(row, 1)
          .output();
    return builder.finish(this.count + errors * error.length);
  }

  step(step: number, stateRows: number, conditions: StepConditions): WorldStep {
    const { real, believed, truth } = this;
    const n = truth.length;
    const { transition, input, drive } = real.dynamicsAt(step);
    const { transition: assumed, input: assumedInput } = believed.dynamicsAt(step);
    const builder = new ProgramBuilder(
      stateRows,
      real.noiseAt(step).reduce((total, { rank }) => total + rank, drive.rank),
    );
    const noise = drawn(builder, drive, stateRows);
    const next = builder.values(n, (i) =>
      builder
        .addEach(truth, transition, i * n)
        .add(ONE, input[i])
        .add(noise[i], 1),
    );
    const surprise = builder.values(n, (i) => {
      for (let j = 0; j < n; j++) builder.add(truth[j], transition[i * n + j] - assumed[i * n + j]);
      builder.add(ONE, input[i] - assumedInput[i]).add(noise[i], 1);
    });
    const { residuals, lastReadings } = this.readings(builder, step, stateRows + drive.rank, next, conditions);
    return {
      builder,
      stateNormals: drive.rank,
      transition: assumed,
      surprise,
      residuals,
      kept: [ONE, ...next, ...lastReadings],
    };
  }

  private readings(
    builder: ProgramBuilder,
    step: number,
    firstNormal: number,
    truth: readonly number[],
    { readings, stuck }: StepConditions,
  ) {
    const n = truth.length;
    const noises = this.sensorNoises(builder, step, firstNormal);
    const { observation, offset: trueOffset } = this.real.sensorsAt(step);
    const { observation: assumed, offset } = this.believed.sensorsAt(step);
    const stuckRows = new Set(stuck.flatMap((node) => readingRows(this.offsets, node)));
    const residuals = builder.values(readings.length, (row) => {
      if (Number.isNaN(readings[row])) return;
      // As in a run, a stuck sensor with nothing to repeat gives one true reading first.
      if (stuckRows.has(row) && !Number.isNaN(this.previous?.[row] ?? Number.NaN)) {
        builder
          .add(this.held.get(row) ?? NO_ROW, 1)
          .add(ONE, -offset[row])
          .addEach(truth, assumed, row * n, -1);
        return;
      }
      for (const noise of noises[row]) builder.add(noise, 1);
      if (assumed !== observation)
        for (let j = 0; j < n; j++) builder.add(truth[j], observation[row * n + j] - assumed[row * n + j]);
      builder.add(ONE, readings[row] + (trueOffset[row] - offset[row]));
    });
    this.previous = readings;
    const lastReadings = [...this.held.keys()].map((row) =>
      builder
        .add(residuals[row], 1)
        .add(ONE, offset[row])
        .addEach(truth, assumed, row * n)
        .value(),
    );
    return { residuals, lastReadings };
  }

  /** For each row of the readings, the noises that are added to it. */
  private sensorNoises(builder: ProgramBuilder, step: number, firstNormal: number): number[][] {
    const noises: number[][] = [];
    for (let row = 0; row < this.offsets[this.offsets.length - 1]; row++) noises.push([]);
    let first = firstNormal;
    for (const source of this.real.noiseAt(step)) {
      const [rows, { targets }] = [drawn(builder, source, first), source];
      for (let i = 0; i < targets.length; i++) noises[targets[i]].push(rows[i % rows.length]);
      first += source.rank;
    }
    return noises;
  }
}

/** The rows of a noise, made from the unit normals that start at a row. */
function drawn(builder: ProgramBuilder, { factor, size, rank }: CovarianceFactor, firstNormal: number): number[] {
  return builder.values(size, (i) => builder.addRun(firstNormal, rank, factor, i * rank));
}
