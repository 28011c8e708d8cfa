// What a run's errors should have been. It draws nothing and gives plain data, so another thread can work it out.
import {
  Claims,
  type ErrorBars,
  engineStepWork,
  FitTest,
  fitTestWork,
  observedConditions,
  obstacleToTheory,
  soundTheory,
  type Theory,
  type Tilts,
  type Variances,
  type Verdict,
  whyNoTheory,
  whyNotLinear,
} from "@dackf/analysis";
import { hasNonlinearSensors } from "@dackf/estimation";
import { canRun, type Scenario, type StepRecord } from "@dackf/protocol";
import { type ErrorProfile, type ProfileTally, talliesFor } from "./averages.ts";

/** In multiplications: a few seconds' worth. */
const MOST_THEORY_WORK = 3e10;
/** For a theory or a replay that gives only the band around an estimate. */
const MOST_BAND_WORK = 1e10;

export interface ExpectationRequest {
  readonly scenario: Scenario;
  /** The steps whose variances are wanted. */
  readonly shown: { readonly first: number; readonly last: number };
}

export interface Expectation {
  /** The exact errors. A recording has none, since its readings need not follow the model. */
  readonly theory?: readonly ErrorProfile[];
  readonly verdict?: Verdict;
  /** Of each node's first component, at each step that is shown. */
  readonly spreads: readonly { readonly variances?: Variances; readonly tilts?: Tilts }[];
  /** Of those variances. Absent if there are none. */
  readonly basis?: ErrorBars["basis"];
  /** What is left out, and why. */
  readonly omissions: readonly string[];
}

/** Goes through a run's steps once. */
export type Expect = (request: ExpectationRequest, steps: Iterable<StepRecord>) => Promise<Expectation>;

export const expectHere: Expect = async (request, steps) => {
  const tally = new ExpectationTally(request);
  for (const record of steps) tally.add(record);
  return tally.result();
};

function canTestFit(scenario: Scenario): boolean {
  if (scenario.recorded || whyNotLinear(scenario)) return false;
  return !obstacleToTheory({ ...scenario, faults: [] }) && fitTestWork(scenario) <= MOST_THEORY_WORK;
}

function whyNoClaims(scenario: Scenario): string | undefined {
  if (scenario.steps * engineStepWork(scenario) > MOST_BAND_WORK)
    return "it would take too long at this size. `dackf export` allows more";
  return canRun(scenario) ? undefined : "it needs the run's own plug-in, named with --plugin";
}

/** It uses the best that it can afford: the theory with a test of fit, the theory alone, or the filter's own claims. */
export class ExpectationTally {
  private readonly test?: FitTest;
  private readonly theory?: Theory;
  private readonly claims?: Claims;
  private readonly tallies?: readonly ProfileTally[];
  private readonly spreads: Expectation["spreads"][number][] = [];

  constructor(private readonly request: ExpectationRequest) {
    const { scenario } = request;
    if (canTestFit(scenario)) this.test = new FitTest(scenario);
    else this.theory = soundTheory(scenario, scenario.recorded ? MOST_BAND_WORK : MOST_THEORY_WORK);
    if (this.isExact) this.tallies = scenario.recorded ? undefined : talliesFor(scenario);
    else if (!whyNoClaims(scenario)) this.claims = new Claims(scenario);
  }

  private get isExact(): boolean {
    return Boolean(this.test ?? this.theory);
  }

  add(record: StepRecord): void {
    const { step } = record;
    const expected = this.test?.add(record) ?? this.theory?.next(observedConditions(record));
    expected?.nodes.forEach((errors, node) => {
      this.tallies?.forEach((tally, c) => void tally.add(step, node, errors?.mse[c] ?? Number.NaN));
    });
    const claimed = this.claims?.next(record);
    if (step < this.request.shown.first || step > this.request.shown.last) return;
    const variances = expected?.nodes.map((errors) => errors?.byPart) ?? claimed?.variances;
    this.spreads.push({ variances: variances?.map((parts) => parts?.slice(0, 2)), tilts: claimed?.tilts });
  }

  result(): Expectation {
    const { scenario } = this.request;
    const isMapped = hasNonlinearSensors(scenario.system);
    const basis = this.isExact ? "exact" : this.claims && "claimed";
    const omissions = [
      !basis &&
        `The band ${isMapped ? "and the ellipse around an estimate are" : "around an estimate is"} left out: ${whyNoClaims(scenario)}.`,
      !this.isExact &&
        !scenario.recorded &&
        !isMapped &&
        `The theory and its verdict are left out: ${whyNoTheory(scenario) ?? "they would take too long at this size. `dackf theory` and `dackf compare` allow more"}.`,
    ];
    return {
      theory: this.tallies?.map((tally) => tally.profile()),
      verdict: this.test?.verdict(),
      spreads: this.spreads,
      basis,
      omissions: omissions.filter((text) => typeof text === "string"),
    };
  }
}
