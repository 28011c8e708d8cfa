import type { AlgorithmName } from "@dackf/algorithms";
import type { Estimates } from "@dackf/analysis";
import { Baseline, FitTest, fitTestWork, obstacleToTheory, type Verdict, whyNotLinear } from "@dackf/analysis";
import { range } from "@dackf/estimation";
import {
  addTraffic,
  describeFault,
  describeIncident,
  endingAt,
  NO_TRAFFIC,
  PayloadTally,
  type Scenario,
  scriptedChanges,
} from "@dackf/protocol";
import type { StoredRun, StoredStep } from "@dackf/runtime";
import { errorMeter, measureCount } from "../error-meter.ts";
import { RealnessWatch } from "../realness-watch.ts";
import { ErrorProfile, TimeSeries } from "./averages.ts";

/** In multiplications: a few seconds' worth of each. */
const MOST_THEORY_WORK = 3e10;
const MOST_BASELINE_WORK = 2e9;
/** A track of more steps than this is a tangle, so only the last so many are drawn. */
export const TRACK_STEPS = 400;
const MOST_EVENTS = 5000;

/** One filter's errors in a run, for each component. For a recording there is one profile, of the innovations. */
export interface FilterErrors {
  readonly algorithm: AlgorithmName;
  readonly profiles: readonly ErrorProfile[];
}

/** All that a run's report shows, from one pass over its folder. Its size does not grow with the steps. */
export class RunDigest {
  readonly scenario: Scenario;
  readonly own: FilterErrors;
  readonly baselines: FilterErrors[] = [];
  readonly theory?: readonly ErrorProfile[];
  readonly verdict?: Verdict;
  /** What the report leaves out, and why. */
  readonly omissions: string[] = [];
  readonly events: { step: number; description: string }[];
  readonly messages: TimeSeries;
  readonly undelivered: TimeSeries;
  readonly lastSteps: StoredStep[] = [];
  readonly payload: PayloadTally;
  readonly realness: RealnessWatch;
  traffic = NO_TRAFFIC;

  constructor(run: StoredRun, steps: number) {
    const scenario = endingAt(run.scenario, steps);
    const ids = scenario.nodes.map(({ id }) => id);
    this.scenario = scenario;
    this.events = scriptedChanges(scenario)
      .slice(0, MOST_EVENTS)
      .map((fault) => ({ step: fault.at, description: describeFault(fault, ids) }));
    this.payload = new PayloadTally(scenario);
    this.realness = new RealnessWatch(scenario);
    this.messages = new TimeSeries(steps);
    this.undelivered = new TimeSeries(steps);

    const own = this.scorer(scenario.filter.algorithm);
    const others = (["central-ackf", "local-ackf"] as const)
      .filter((algorithm) => algorithm !== scenario.filter.algorithm)
      .map((algorithm) => ({
        baseline: new Baseline(scenario, algorithm, () => MOST_BASELINE_WORK),
        ...this.scorer(algorithm),
      }));
    const test = this.fitTest();
    this.own = own.errors;
    this.theory = test && this.profiles();

    for (const stored of run.steps({ upTo: steps })) {
      own.score(stored, stored.estimates);
      this.note(stored, ids);
      for (const { baseline, score } of others) {
        const estimates = baseline.next(stored);
        if (estimates) score(stored, estimates);
      }
      test?.add(stored).nodes.forEach((expected, node) => {
        for (const [c, mse] of expected?.mse.entries() ?? []) this.theory?.[c].add(stored.step, node, mse);
      });
    }
    for (const { baseline, errors } of others) {
      if (baseline.leftOut) this.omissions.push(`The ${baseline.algorithm} baseline is left out: ${baseline.leftOut}.`);
      else this.baselines.push(errors);
    }
    this.verdict = test?.verdict();
    this.events.sort((a, b) => a.step - b.step);
  }

  private fitTest(): FitTest | undefined {
    const { scenario } = this;
    if (scenario.recorded) return undefined;
    if (!obstacleToTheory({ ...scenario, faults: [] }) && fitTestWork(scenario) <= MOST_THEORY_WORK)
      return new FitTest(scenario);
    const why =
      whyNotLinear(scenario) ?? "they would take too long at this size. `dackf theory` and `dackf compare` allow more";
    this.omissions.push(`The theory and its verdict are left out: ${why}.`);
    return undefined;
  }

  private profiles(): ErrorProfile[] {
    const { steps, nodes } = this.scenario;
    return range(measureCount(this.scenario)).map(() => new ErrorProfile(steps, nodes.length));
  }

  private scorer(algorithm: AlgorithmName): {
    errors: FilterErrors;
    score(stored: StoredStep, estimates: Estimates): void;
  } {
    const profiles = this.profiles();
    const meter = errorMeter(this.scenario);
    return {
      errors: { algorithm, profiles },
      score(stored, estimates) {
        meter(stored, estimates).forEach((errors, measure) => {
          for (let node = 0; node < errors.length; node++) profiles[measure].add(stored.step, node, errors[node]);
        });
      },
    };
  }

  private note(stored: StoredStep, ids: readonly string[]): void {
    const { step, traffic, incidents } = stored;
    this.traffic = addTraffic(this.traffic, traffic);
    this.payload.add(stored);
    this.realness.add(stored.readings);
    this.messages.add(step, traffic.messages);
    this.undelivered.add(step, traffic.lost + traffic.late);
    for (const incident of incidents)
      if (this.events.length < 2 * MOST_EVENTS)
        this.events.push({ step, description: describeIncident(incident, ids) });
    if (step <= this.scenario.steps - Math.min(TRACK_STEPS, 400_000 / ids.length)) return;
    this.lastSteps.push({ ...stored, pattern: [] });
  }
}
