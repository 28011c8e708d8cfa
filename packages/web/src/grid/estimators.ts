import { algorithmsOfModel } from "@dackf/algorithms";
import { Baseline, underBuiltIn } from "@dackf/analysis";
import { THREE_PHASE } from "@dackf/estimation";
import type { Scenario, StepRecord } from "@dackf/protocol";
import { labelWithOptions } from "../figures/labels.ts";
import type { Estimator, EstimatorKind } from "./estimator-kind.ts";
import { type Grid, START_UP_CYCLES } from "./grid-of.ts";
import type { Voltages } from "./voltages.ts";

const METER = "frequency-dft";
/** A baseline's work is counted for a Kalman filter on the frequency alone, and these keep phasors and windows too. */
const SLOWDOWN = 5;
/** In per unit. A line that stays below this has no frequency. */
const DEAD_LINE = 0.05;

export function labelOf({ filter }: Scenario): string {
  return labelWithOptions(filter).replace("(hold = true)", "with hold");
}

export function kindOf({ filter: { algorithm, options, shape } }: Scenario): EstimatorKind {
  if (shape?.plugin) return "plugin";
  if (algorithm === METER) return options?.hold ? "held" : "dft";
  return algorithm === "frequency-ckf" ? "ckf" : "ackf";
}

/** The built-in estimators other than the run's own, with their default options. The meter comes without and with `hold`. */
export function rivalsOf(scenario: Scenario): Scenario[] {
  const meter = underBuiltIn(scenario, METER);
  return [
    ...algorithmsOfModel(THREE_PHASE).map((name) => underBuiltIn(scenario, name)),
    { ...meter, filter: { ...meter.filter, options: { hold: true } } },
  ].filter((rival) => kindOf(rival) !== kindOf(scenario));
}

/** A run's own estimator, and then others on the same readings and failures. */
export class Estimators {
  readonly all: readonly Estimator[];
  private readonly replays: readonly Baseline[];
  /** For each node, the steps since it started, and since its last reading. */
  private readonly ages: number[];
  private readonly silences: number[];

  constructor(
    scenario: Scenario,
    private readonly grid: Grid,
    private readonly voltages: Voltages,
    rivals: readonly Scenario[],
    mostWork: (steps: number) => number,
  ) {
    this.all = [scenario, ...rivals].map((each) => ({ label: labelOf(each), kind: kindOf(each) }));
    this.replays = rivals.map((rival) => new Baseline(scenario, rival, (steps) => mostWork(steps) / SLOWDOWN));
    this.ages = scenario.nodes.map(() => 0);
    this.silences = scenario.nodes.map(() => Number.POSITIVE_INFINITY);
  }

  whyLeftOut(estimator: number): string | undefined {
    return this.replays[estimator - 1]?.leftOut;
  }

  /** A sentence for each reason. */
  get omissions(): string[] {
    const reasons = new Set(this.replays.flatMap(({ leftOut }) => leftOut ?? []));
    return [...reasons].map((reason) => {
      const labels = this.all.filter((_, at) => this.whyLeftOut(at) === reason).map(({ label }) => label);
      return `There is no replay of ${labels.join(", ")}: ${reason}. Try \`dackf replay --algorithm\`.`;
    });
  }

  /** In hertz, by estimator and node. It is NaN while a node is away, has lost its readings or its voltage, or is starting up after that. */
  next(record: StepRecord): number[][] {
    const { ages, silences, voltages, grid } = this;
    record.estimates.forEach((estimate, node) => {
      const { re = 0, im = 0 } = voltages.clarke(record, node) ?? {};
      silences[node] = !voltages.hasSensor(node) || Math.hypot(re, im) >= DEAD_LINE ? 0 : silences[node] + 1;
      ages[node] = estimate && silences[node] <= grid.cycle ? ages[node] + 1 : 0;
    });
    return [record.estimates, ...this.replays.map((replay) => replay.next(record))].map((estimates) =>
      ages.map((age, node) => (age > START_UP_CYCLES * grid.cycle ? estimates?.[node]?.[0] : undefined) ?? Number.NaN),
    );
  }
}
