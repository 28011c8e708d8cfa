import { endingAt, type Scenario } from "@dackf/protocol";
import type { StoredRun, StoredStep, Survey } from "@dackf/runtime";
import { type Disturbance, firstDisturbance } from "./disturbance.ts";
import { Estimators } from "./estimators.ts";
import type { Grid } from "./grid-of.ts";
import { type Score, Scorer, type Yardstick } from "./scores.ts";
import { Trend } from "./trend.ts";
import { Voltages } from "./voltages.ts";

/** A close-up begins so many cycles before the disturbance, or is so long if there is none. */
const CYCLES_BEFORE = 2;
const QUIET_CYCLES = 5;

/** One step at one node. */
export interface Sample {
  readonly step: number;
  readonly truth?: number;
  readonly clarke?: { readonly re: number; readonly im: number };
  readonly phases?: readonly number[];
  /** By estimator. */
  readonly frequencies: readonly number[];
}

interface DigestRequest {
  readonly rivals: readonly Scenario[];
  /** In multiplications, for each rival. */
  readonly mostWork: number;
  onStep?(stored: StoredStep): void;
}

/** All that is told of a grid's run. Its size does not grow with the steps. */
export class GridDigest {
  readonly scenario: Scenario;
  readonly voltages: Voltages;
  readonly disturbance?: Disturbance;
  readonly trend: Trend;
  readonly yardstick: Yardstick;
  readonly scores: readonly Score[];
  readonly omissions: readonly string[];
  /** Every step round the disturbance where it was largest, or else the first cycles that any node read. */
  readonly closeUp?: { readonly node: number; readonly samples: readonly Sample[] };

  constructor(
    run: StoredRun,
    { steps, lastJudged }: Survey,
    readonly grid: Grid,
    { rivals, mostWork, onStep }: DigestRequest,
  ) {
    const scenario = endingAt(run.scenario, steps);
    const voltages = new Voltages(scenario, run.aside());
    const disturbance = firstDisturbance(run.steps({ upTo: steps }), grid, voltages);
    const estimators = new Estimators(scenario, grid, voltages, rivals, () => mostWork);
    const scorer = new Scorer(grid, voltages, !scenario.recorded || Boolean(lastJudged), disturbance);
    this.trend = new Trend(grid, voltages);

    let shown = disturbance && { ...disturbance, first: disturbance.first - CYCLES_BEFORE * grid.cycle };
    const samples: Sample[] = [];
    for (const stored of run.steps({ upTo: steps })) {
      const { step, truth } = stored;
      const frequencies = estimators.next(stored);
      scorer.add(stored, frequencies);
      this.trend.add(stored, frequencies);
      onStep?.(stored);
      const node = shown?.node ?? scenario.nodes.findIndex((_, each) => voltages.clarke(stored, each));
      if (node < 0) continue;
      shown ??= { node, first: step, last: step + QUIET_CYCLES * grid.cycle };
      if (step >= shown.first && step <= shown.last)
        samples.push({
          step,
          truth: truth?.[0],
          clarke: voltages.clarke(stored, node),
          phases: voltages.phases(stored, node),
          frequencies: frequencies.map((byNode) => byNode[node]),
        });
    }
    this.scenario = scenario;
    this.voltages = voltages;
    this.disturbance = disturbance;
    this.yardstick = scorer.yardstick;
    this.scores = scorer.scores(estimators);
    this.omissions = estimators.omissions;
    this.closeUp = shown && { node: shown.node, samples };
  }
}
