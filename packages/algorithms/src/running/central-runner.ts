import { catchUpStepwise, range, readingOffsets, type System } from "@dackf/estimation";
import type { Belief } from "../interface.ts";
import type { Briefing } from "./briefing.ts";
import { NodeRunner } from "./node-runner.ts";

type CentralSettings = Pick<
  Briefing,
  "algorithm" | "arithmetic" | "linearise" | "weights" | "rounds" | "soften" | "quarantine"
>;

/** The one filter of a central algorithm. Every live node has every live reading, so they all share its estimate. */
export class CentralRunner {
  readonly runner: NodeRunner;
  private readonly offsets: number[];
  private step = 0;

  constructor({
    filter,
    system: real,
    assumed: system = real,
    seed,
  }: Pick<Briefing, "system" | "seed"> & { readonly filter: CentralSettings; readonly assumed?: System }) {
    const count = system.sensors.length;
    const everyone = range(count);
    const place = { index: -1, id: "", neighbours: everyone, inReach: everyone, count, largestNeighbourhood: count };
    this.runner = new NodeRunner({ ...filter, system, seed, ...place, phases: 1 }, { predict: catchUpStepwise });
    this.offsets = readingOffsets(system);
  }

  get warning(): string | undefined {
    return this.runner.warning;
  }

  get belief(): Belief {
    return this.runner.belief;
  }

  /** Steps come in order. One that is no later than the last starts afresh. */
  estimateAt(step: number, readings: Float64Array): number[] {
    const { runner, offsets } = this;
    runner.begin(step, step > this.step ? this.step : 0, []);
    this.step = step;
    runner.hear(
      range(offsets.length - 1).map((from) => ({ from, values: readings.subarray(offsets[from], offsets[from + 1]) })),
    );
    return runner.finish();
  }
}
