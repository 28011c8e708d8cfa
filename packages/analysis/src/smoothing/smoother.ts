// Rauch, Tung and Striebel's fixed-interval smoother.
import { type Defences, defenceNames, type Screen, screenFor } from "@dackf/algorithms";
import {
  believedModel,
  DualFilter,
  dualDynamics,
  hasAny,
  InputError,
  OverflowError,
  range,
  stateSize,
} from "@dackf/estimation";
import { believedSystem, type Scenario } from "@dackf/protocol";
import { Matrix } from "ml-matrix";
import { type Hindsight, stepBack } from "./step-back.ts";

const MOST_BYTES = 2 ** 31;
/** For so many steps with readings after a search, the filter may still owe its errors to it, or be on a mirror image. */
const UNSETTLED_STEPS = 50;
/** A second pass starts from a belief that has seen its readings. With this many times the variance, they hardly count twice. */
const LOOSENING = 25;

/** The best estimate of the state at one step, from the readings of all steps. Both are in the real dual. */
export interface Smoothed {
  readonly estimate: Float64Array;
  readonly variances: Float64Array;
}

/** Takes every step's readings through one filter that hears all sensors, and then goes back over them. */
export class Smoother {
  private readonly filter: DualFilter;
  private readonly screen?: Screen;
  private readonly n: number;
  /** For each step: the estimate, its variances once it is smoothed, and the root of the filter's covariance. */
  private readonly kept: Float64Array;
  private readonly priorRoot: Float64Array;
  /** The readings of the steps in and just after a search. */
  private readonly unsettled = new Map<number, Float64Array>();
  private stepsToSettle = 0;
  /** The steps at which the filter gave its track up. What came later says nothing of what came before. */
  readonly freshStarts = new Set<number>();
  private steps = 0;

  /** It has the scenario's defences, and believes what its filters do. */
  constructor(private readonly scenario: Scenario) {
    const system = believedSystem(scenario);
    const n = 2 * stateSize(system);
    const mostSteps = Math.floor(MOST_BYTES / Float64Array.BYTES_PER_ELEMENT / (n * (n + 2)));
    if (scenario.steps > mostSteps)
      throw new InputError(
        `the smoother holds every step in memory, so with a state of size ${n / 2} it is limited to ${mostSteps} steps, and this run has ${scenario.steps}`,
      );
    this.n = n;
    this.kept = new Float64Array(scenario.steps * n * (n + 2));
    const { linearise } = scenario.filter;
    this.filter = new DualFilter(believedModel(system, { widelyLinear: true, crossTerms: true, linearise }));
    this.priorRoot = this.filter.factor.slice();
    this.screen = this.newScreen(scenario.filter);
  }

  add(readings: Float64Array): void {
    const step = ++this.steps;
    this.filter.predict(step);
    const search = this.update(this.screen, step, readings);
    this.keep(step);
    if (search === "started again") this.freshStarts.add(step);
    if (search) this.stepsToSettle = UNSETTLED_STEPS;
    if (this.stepsToSettle === 0) return;
    this.unsettled.set(step, readings.slice());
    if (hasAny(readings)) this.stepsToSettle--;
  }

  /** Goes back over the steps, once, and returns a function that gives each. */
  finish(onStep?: (step: number) => void): (step: number) => Smoothed {
    const { unsettled } = this;
    let later: Hindsight | undefined;
    for (let step = this.steps; step >= 1; step--) {
      if (unsettled.has(step) && !unsettled.has(step + 1)) this.filterAgain(step);
      const { estimate, variances, root } = this.at(step);
      later =
        later && !this.freshStarts.has(step + 1)
          ? stepBack(estimate, root, this.dynamicsFrom(step), later)
          : this.filtered(step);
      estimate.set(later.estimate);
      variances.set(later.P.diag());
      onStep?.(step);
    }
    return (step) => ({ estimate: this.at(step).estimate, variances: this.at(step).variances });
  }

  /**
   * A search is no Gaussian update, and the recursion would trust its wrong guesses. So the filter follows the target
   * back in time through the unsettled steps that end here, and takes them again from where that leads.
   */
  private filterAgain(last: number): void {
    const { filter, unsettled } = this;
    // Quarantine needs time to run forwards.
    const backwards = this.newScreen({ soften: defenceNames(this.scenario.filter).length > 0 });
    let [first, belief] = [last, this.filtered(last)];
    for (let readings = unsettled.get(first - 1); readings; readings = unsettled.get(first - 1)) {
      first--;
      const { estimate, P } = stepBack(this.at(first).estimate, this.priorRoot, this.dynamicsFrom(first), belief);
      filter.adopt(estimate, P.to1DArray());
      this.update(backwards, first, readings);
      this.keep(first);
      belief = this.filtered(first);
    }
    filter.adopt(belief.estimate, belief.P.mul(LOOSENING).to1DArray());
    const forwards = this.newScreen(this.scenario.filter);
    for (let step = first, readings = unsettled.get(step); readings; readings = unsettled.get(++step)) {
      if (step > first) {
        filter.predict(step);
        this.freshStarts.delete(step);
      }
      if (this.update(forwards, step, readings) === "started again") this.freshStarts.add(step);
      this.keep(step);
    }
  }

  private update(screen: Screen | undefined, step: number, readings: Float64Array): ReturnType<Screen["update"]> {
    const { filter } = this;
    screen?.begin("last step");
    const search = screen?.update(step, readings);
    if (!screen) filter.update(step, readings);
    if (!filter.isFinite()) throw new OverflowError(step, "the smoother's filter");
    screen?.finish(step, filter.estimate);
    return search;
  }

  private newScreen(defences: Defences): Screen | undefined {
    const { scenario } = this;
    const { soften, quarantine, ...settings } = scenario.filter;
    const [system, inReach] = [believedSystem(scenario), range(scenario.nodes.length)];
    return screenFor({ ...settings, ...defences, system, inReach }, this.filter);
  }

  private dynamicsFrom(step: number) {
    return dualDynamics(this.filter.model.dynamicsAt(step + 1, this.at(step).estimate));
  }

  private keep(step: number): void {
    const { estimate, root } = this.at(step);
    estimate.set(this.filter.estimate);
    root.set(this.filter.factor);
  }

  private filtered(step: number): Hindsight {
    const { estimate, root } = this.at(step);
    const S = Matrix.from1DArray(this.n, this.n, root);
    return { estimate: estimate.slice(), P: S.mmul(S.transpose()) };
  }

  private at(step: number): Smoothed & { readonly root: Float64Array } {
    const { kept, n } = this;
    const start = (step - 1) * n * (n + 2);
    return {
      estimate: kept.subarray(start, start + n),
      variances: kept.subarray(start + n, start + 2 * n),
      root: kept.subarray(start + 2 * n, start + n * (n + 2)),
    };
  }
}
