import { Baseline, FitTest, fitTestWork, Innovations, obstacleToTheory, type Verdict } from "@dackf/analysis";
import { type Algorithm, range, stateSize } from "@dackf/estimation";
import {
  addTraffic,
  describeFault,
  describeIncident,
  type Estimates,
  NO_TRAFFIC,
  type Scenario,
  squaredError,
} from "@dackf/protocol";
import { readLines, type StoredRun, type StoredStep } from "@dackf/runtime";
import { ErrorProfile, TimeSeries } from "./averages.ts";

/** In multiplications: a few seconds' worth of each. */
const MOST_THEORY_WORK = 3e10;
const MOST_BASELINE_WORK = 2e9;
/** A track of more steps than this is a tangle, so only the last so many are drawn. */
export const TRACK_STEPS = 400;
const MOST_EVENTS = 5000;

/** One filter's errors in a run, for each component. For a recording there is one profile, of the innovations. */
export interface Contender {
  readonly algorithm: Algorithm;
  readonly profiles: readonly ErrorProfile[];
}

/** All that a run's report shows, from one pass over its folder. Its size does not grow with the steps. */
export class RunDigest {
  readonly scenario: Scenario;
  readonly own: Contender;
  readonly baselines: Contender[] = [];
  readonly theory?: readonly ErrorProfile[];
  readonly verdict?: Verdict;
  /** What the report leaves out, and why. */
  readonly omissions: string[] = [];
  readonly events: { step: number; description: string }[];
  readonly messages: TimeSeries;
  readonly undelivered: TimeSeries;
  readonly lastSteps: StoredStep[] = [];
  /** For a recording, the innovations of those steps. */
  readonly lastInnovations: Float64Array[] = [];
  traffic = NO_TRAFFIC;

  constructor(run: StoredRun) {
    let steps = 0;
    for (const _ of readLines(run.path("record"))) steps++;
    const scenario = { ...run.scenario, steps, faults: run.scenario.faults.filter(({ at }) => at <= steps) };
    const ids = scenario.nodes.map(({ id }) => id);
    this.scenario = scenario;
    this.events = scenario.faults
      .slice(0, MOST_EVENTS)
      .map((fault) => ({ step: fault.at, description: describeFault(fault, ids) }));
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
    this.own = own.contender;
    this.theory = test && this.profiles();

    for (const stored of run.steps()) {
      if (stored.step > steps) break;
      this.note(stored, own.score(stored, stored.estimates), ids);
      for (const { baseline, score } of others) {
        const estimates = baseline.next(stored);
        if (estimates) score(stored, estimates);
      }
      test?.add(stored).nodes.forEach((expected, node) => {
        for (const [c, mse] of expected?.mse.entries() ?? []) this.theory?.[c].add(stored.step, node, mse);
      });
    }
    for (const { baseline, contender } of others) {
      if (baseline.leftOut) this.omissions.push(`The ${baseline.algorithm} baseline is left out: ${baseline.leftOut}.`);
      else this.baselines.push(contender);
    }
    this.verdict = test?.verdict();
    this.events.sort((a, b) => a.step - b.step);
  }

  private fitTest(): FitTest | undefined {
    const { scenario } = this;
    if (scenario.recorded) return undefined;
    if (!obstacleToTheory({ ...scenario, faults: [] }) && fitTestWork(scenario) <= MOST_THEORY_WORK)
      return new FitTest(scenario);
    this.omissions.push(
      "The theory and its verdict are left out: they would take too long at this size. `dackf theory` and `dackf compare` allow more.",
    );
    return undefined;
  }

  private profiles(): ErrorProfile[] {
    const { steps, nodes, recorded, system } = this.scenario;
    return range(recorded ? 1 : stateSize(system)).map(() => new ErrorProfile(steps, nodes.length));
  }

  /** `score` returns the innovations, if the run is a recording. */
  private scorer(algorithm: Algorithm): {
    contender: Contender;
    score(stored: StoredStep, estimates: Estimates): Float64Array | undefined;
  } {
    const profiles = this.profiles();
    const predictor = this.scenario.recorded ? new Innovations(this.scenario.system) : undefined;
    return {
      contender: { algorithm, profiles },
      score({ step, truth, readings }, estimates) {
        const innovations = predictor?.next({ step, readings, estimates });
        estimates.forEach((estimate, node) => {
          if (predictor && innovations) profiles[0].add(step, node, predictor.meanSquare(innovations, node));
          else if (truth && estimate)
            for (let c = 0; c < profiles.length; c++) profiles[c].add(step, node, squaredError(truth, estimate, c));
        });
        return innovations;
      },
    };
  }

  private note(stored: StoredStep, innovations: Float64Array | undefined, ids: readonly string[]): void {
    const { step, traffic, incidents } = stored;
    this.traffic = addTraffic(this.traffic, traffic);
    this.messages.add(step, traffic.messages);
    this.undelivered.add(step, traffic.lost + traffic.late);
    for (const incident of incidents)
      if (this.events.length < 2 * MOST_EVENTS)
        this.events.push({ step, description: describeIncident(incident, ids) });
    if (step <= this.scenario.steps - Math.min(TRACK_STEPS, 400_000 / ids.length)) return;
    this.lastSteps.push({ ...stored, pattern: [] });
    if (innovations) this.lastInnovations.push(innovations);
  }
}
