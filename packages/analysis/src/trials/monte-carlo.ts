import { areInRange, OverflowError, readingOffsets, stateSize } from "@dackf/estimation";
import { isJoining, type Pattern } from "@dackf/protocol";
import { ScriptedHistory, type Study } from "../history.ts";
import { ErrorRecursion } from "../linear/error-recursion.ts";
import type { Program } from "../linear/program.ts";
import { firstSettledStep, type LinkLoad, type TrialSums } from "./totals.ts";
import { TrialSet } from "./trial-set.ts";
import { type TrialStep, trialStep } from "./trial-step.ts";

/** Trials are added up in chunks of this size, in order, so the result is the same on any number of threads. */
export const CHUNK_TRIALS = 256;
const MOST_CACHED_TERMS = 2e7;

interface PlannedStep {
  readonly linear: TrialStep;
  readonly load: LinkLoad;
}

/** Runs chunks of a study's trials. The gains are worked out once and kept for the next chunk, unless they are too many. */
export class MonteCarlo {
  private cached?: { start: Program; steps: PlannedStep[] };

  constructor(private readonly study: Study) {}

  run(first: number, count: number): TrialSums {
    const { scenario, withMeanErrors } = this.study;
    const size = stateSize(scenario.system);
    const { start, steps } = this.cached ?? this.plan();
    const set = new TrialSet(start, size, { seed: scenario.seed, first, count });
    const totals = new Float64Array(scenario.steps * 3 * size).fill(Number.NaN);
    const squares = totals.slice();
    const settled = new Float64Array(count * size);
    const nees = new Float64Array(count);
    const load = { deliveries: 0, numbers: 0 };
    let [step, settledSteps, neesSteps] = [0, 0, 0];
    for (const { linear, load: carried } of steps) {
      set.advance(linear);
      step++;
      load.deliveries += count * carried.deliveries;
      load.numbers += count * carried.numbers;
      if (linear.readouts.length === 0) continue;
      const at = (step - 1) * 3 * size;
      addUp(set.squares, size, count, totals, squares, at);
      if (withMeanErrors) addUp(set.means, 2 * size, count, totals, squares, at + size);
      if (!areInRange(totals.subarray(at, at + size)))
        throw new OverflowError(step, `the error of ${scenario.filter.algorithm}`);
      if (step < firstSettledStep(scenario.steps)) continue;
      settledSteps++;
      addByTrial(set.squares, size, settled);
      if (!linear.readouts.some(({ into }) => into === "nees")) continue;
      neesSteps++;
      addByTrial(set.nees, 1, nees);
    }
    return {
      trials: count,
      totals,
      squares,
      settled: settled.map((total) => total / settledSteps),
      nees: nees.map((total) => total / neesSteps),
      load,
    };
  }

  private plan(): { start: Program; steps: Iterable<PlannedStep> } {
    const recursion = new ErrorRecursion(this.study.scenario);
    const start = recursion.start();
    return { start, steps: this.planSteps(recursion, start) };
  }

  private *planSteps(recursion: ErrorRecursion, start: Program): Generator<PlannedStep> {
    const { scenario, withMeanErrors } = this.study;
    const history = new ScriptedHistory(this.study);
    const steps: PlannedStep[] = [];
    const [size, offsets] = [stateSize(scenario.system), readingOffsets(scenario.system)];
    let terms = 0;
    while (recursion.step < scenario.steps) {
      const conditions = history.next();
      const isSettled = recursion.step + 1 >= firstSettledStep(scenario.steps);
      const covarianceAt = isSettled ? (node: number) => recursion.covarianceOf(node) : undefined;
      const linear = trialStep(recursion.next(conditions), size, { withMeanErrors, covarianceAt });
      const step = { linear, load: loadOf(conditions.pattern, recursion.step, offsets, 2 * size) };
      // The objects around a program weigh about as much as 100 of its terms.
      terms += [...linear.programs, ...linear.readouts.map(({ program }) => program)].reduce(
        (total, { sources }) => total + sources.length + 100,
        0,
      );
      if (terms <= MOST_CACHED_TERMS) steps.push(step);
      else steps.length = 0;
      yield step;
    }
    if (steps.length > 0) this.cached = { start, steps };
  }
}

/** In the paper's algorithms, a link carries a reading, and then an estimate in each round. A joining node gets M too. */
function loadOf(pattern: Pattern, step: number, offsets: readonly number[], n: number): LinkLoad {
  const load = { deliveries: 0, numbers: 0 };
  for (const part of pattern) {
    part?.heard.forEach((senders, phase) => {
      load.deliveries += senders.length;
      for (const from of senders)
        load.numbers += phase === 0 ? offsets[from + 1] - offsets[from] : n + (isJoining(part, step) ? n * n : 0);
    });
  }
  return load;
}

/** For each of so many rows of trials, writes the sum over the first `count`, and that of their squares, from `at` on. */
function addUp(
  values: Float64Array,
  rows: number,
  count: number,
  totals: Float64Array,
  squares: Float64Array,
  at: number,
): void {
  for (let row = 0, first = 0; row < rows; row++, first += values.length / rows) {
    let total = 0;
    let square = 0;
    for (let i = first; i < first + count; i++) {
      total += values[i];
      square += values[i] * values[i];
    }
    totals[at + row] = total;
    squares[at + row] = square;
  }
}

/** Adds so many rows of trials to sums that go trial by trial. */
function addByTrial(values: Float64Array, rows: number, sums: Float64Array): void {
  for (let row = 0; row < rows; row++)
    for (let at = row, from = (row * values.length) / rows; at < sums.length; at += rows) sums[at] += values[from++];
}
