import { type AlgorithmName, type BuiltInName, defenceNames, defencesIn, isCentral, shapeOf } from "@dackf/algorithms";
import { OverflowError, RunError, readingOffsets, stateSize, type WeightRule } from "@dackf/estimation";
import { canCompareReadings, canMeasure, patternTranslator, type Scenario } from "@dackf/protocol";
import { type Estimates, lockStepEngine, type StepHistory } from "./engine/lock-step.ts";
import { engineStepWork } from "./engine/step-work.ts";

/** The most real readings for a central baseline. Its set-up takes their cube. */
const MOST_CENTRAL_READINGS = 1000;
/** The most filters times the square of their components. A baseline is held beside the run, and takes as much memory. */
const MOST_STATE_ENTRIES = 1_000_000;

/** The same network under a built-in algorithm with its default options, with nothing to design or check. */
export function underBuiltIn(scenario: Scenario, algorithm: BuiltInName): Scenario {
  const { weights, rounds, linearise } = scenario.filter;
  const filter = { algorithm, weights: scalar(weights), rounds, arithmetic: "dual", linearise } as const;
  return {
    ...scenario,
    designedWeights: undefined,
    filter: { ...filter, shape: shapeOf(filter), ...defencesIn(scenario.filter) },
  };
}

const scalar = (weights: WeightRule) => (weights === "optimal" ? "nearest-neighbour" : weights);

/** The same run with no defence against bad readings if it had any, and otherwise with what suits its filter. */
export function withDefenceReversed(scenario: Scenario): Scenario {
  const { soften: _, quarantine: __, ...filter } = scenario.filter;
  const quarantine = canCompareReadings(scenario);
  const defence = defencesIn({ quarantine, soften: !quarantine || filter.shape?.plugin !== undefined });
  return {
    ...scenario,
    designedWeights: undefined,
    filter: { ...filter, weights: scalar(filter.weights), ...(defenceNames(scenario.filter).length === 0 && defence) },
  };
}

/** Another filter on a run's own readings and failures, to set beside it. It gives up when it costs too much. */
export class Baseline {
  /** Why it has stopped, or never started. */
  leftOut?: string;
  readonly algorithm: AlgorithmName;
  private replay?: (input: StepHistory) => Estimates;
  private readonly stepWork: number;
  private readonly changeWork: number;
  private work = 0;
  private steps = 0;
  private missing = "";

  /** `mostWork` is in multiplications, for the steps so far. */
  constructor(
    scenario: Scenario,
    instead: BuiltInName | Scenario,
    private readonly mostWork: (steps: number) => number,
  ) {
    const other = typeof instead === "string" ? underBuiltIn(scenario, instead) : instead;
    const { algorithm } = other.filter;
    this.algorithm = algorithm;
    const readings = readingOffsets(scenario.system)[scenario.nodes.length];
    this.stepWork = engineStepWork(other);
    this.changeWork = isCentral(algorithm) ? readings ** 3 : 0;
    const isTooLarge = isCentral(algorithm)
      ? readings > MOST_CENTRAL_READINGS
      : scenario.nodes.length * stateSize(scenario.system) ** 2 > MOST_STATE_ENTRIES;
    if (isTooLarge || this.stepWork * scenario.steps > mostWork(scenario.steps)) {
      this.leftOut = "it would take too long at this size";
      return;
    }
    if (!canMeasure(scenario)) {
      this.leftOut = "it needs the plug-in of the run's sensors, named with --plugin";
      return;
    }
    const [translate, replay] = [patternTranslator(scenario, other), lockStepEngine(other)];
    this.replay = (input) => replay({ ...input, pattern: translate(input.pattern) });
  }

  next(input: StepHistory): Estimates | undefined {
    if (!this.replay) return undefined;
    const missing =
      this.changeWork > 0
        ? input.readings.reduce((text, value, at) => (Number.isNaN(value) ? `${text},${at}` : text), "")
        : "";
    this.work += this.stepWork + (missing === this.missing ? 0 : this.changeWork);
    this.missing = missing;
    try {
      if (this.work <= this.mostWork(++this.steps)) return this.replay(input);
      this.leftOut = "it would take too long, since the set of sensors that have a reading changes so often";
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.leftOut = `it ${error instanceof OverflowError ? "overflowed" : "failed"} at step ${input.step}`;
    }
    this.replay = undefined;
    return undefined;
  }
}
