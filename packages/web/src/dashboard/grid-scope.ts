import type { StepRecord } from "@dackf/protocol";
import type { StoredRun } from "@dackf/runtime";
import { Estimators, rivalsOf } from "../grid/estimators.ts";
import { type Grid, gridOf } from "../grid/grid-of.ts";
import { Spread } from "../grid/spread.ts";
import { Trend } from "../grid/trend.ts";
import { Voltages } from "../grid/voltages.ts";
import type { GridFrame } from "./messages.ts";

const CYCLES_SHOWN = 4;

/** To 10 µHz, which keeps an update short. */
const sent = (value: number) => (Number.isFinite(value) ? Math.round(value * 1e5) / 1e5 : null);

/** What the page shows of a three-phase grid: the latest voltages, and every estimator's frequency so far. */
class GridScope {
  /** How many of the latest steps a frame needs. */
  readonly trailSteps: number;
  private readonly voltages: Voltages;
  private readonly estimators: Estimators;
  private readonly trend: Trend;
  private readonly hasTruth: boolean;
  private readonly nodes: number;

  constructor(
    run: StoredRun,
    private readonly grid: Grid,
    mostWork: (steps: number) => number,
  ) {
    const { scenario } = run;
    this.trailSteps = CYCLES_SHOWN * grid.cycle;
    this.voltages = new Voltages(scenario, run.aside());
    this.estimators = new Estimators(scenario, grid, this.voltages, rivalsOf(scenario), mostWork);
    this.trend = new Trend(grid, this.voltages);
    this.hasTruth = !scenario.recorded || scenario.truthSize !== undefined;
    this.nodes = scenario.nodes.length;
  }

  add(record: StepRecord): void {
    this.trend.add(record, this.estimators.next(record));
  }

  frame(records: readonly StepRecord[], node: number): GridFrame {
    const { grid, voltages, estimators } = this;
    const { bins } = this.trend;
    const lastCycle = records.slice(-grid.cycle);
    const trendOf = (estimator: number, key: "low" | "mean" | "high") =>
      bins.map((bin) => sent(bin.estimators[estimator][key]));
    return {
      frequency: grid.frequency,
      sampleRate: grid.sampleRate,
      cycle: grid.cycle,
      span: this.trailSteps,
      voltages: records.map((record) => {
        const [clarke, phases] = [voltages.clarke(record, node), voltages.phases(record, node)];
        return clarke && phases ? { clarke: [clarke.re, clarke.im], phases } : null;
      }),
      hasZeroSequence: voltages.hasZeroSequence,
      lowestPhases: Array.from({ length: this.nodes }, (_, each) => this.lowestPhase(lastCycle, each)),
      truth: records.at(-1)?.truth?.[0],
      seconds: bins.map(({ seconds }) => seconds),
      trueTrend: this.hasTruth ? bins.map(({ truth }) => sent(truth.mean)) : undefined,
      trends: estimators.all.flatMap((estimator, at) =>
        estimators.whyLeftOut(at)
          ? []
          : [{ ...estimator, low: trendOf(at, "low"), mean: trendOf(at, "mean"), high: trendOf(at, "high") }],
      ),
      omissions: estimators.omissions,
    };
  }

  /** Part of a cycle would give a false RMS, so a gap gives none. */
  private lowestPhase(lastCycle: readonly StepRecord[], node: number): number | null {
    if (lastCycle.length < this.grid.cycle) return null;
    const spreads = [new Spread(), new Spread(), new Spread()];
    for (const record of lastCycle) {
      const phases = this.voltages.phases(record, node);
      if (!phases) return null;
      for (const [phase, value] of phases.entries()) spreads[phase].add(value);
    }
    return sent(Math.SQRT2 * Math.min(...spreads.map(({ rootMeanSquare }) => rootMeanSquare)));
  }
}

/** Nothing, unless the run is a grid's. */
export function gridScopeOf(run: StoredRun, mostWork: (steps: number) => number): GridScope | undefined {
  const grid = gridOf(run.scenario);
  return grid && new GridScope(run, grid, mostWork);
}
