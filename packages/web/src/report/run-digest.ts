import type { AlgorithmName } from "@dackf/algorithms";
import type { Estimates } from "@dackf/analysis";
import {
  Baseline,
  Claims,
  type ErrorBars,
  engineStepWork,
  FitTest,
  fitTestWork,
  observedConditions,
  obstacleToTheory,
  soundTheory,
  type Tilts,
  type Variances,
  type Verdict,
  whyNoTheory,
  whyNotLinear,
} from "@dackf/analysis";
import { hasNonlinearSensors, range } from "@dackf/estimation";
import { canMeasure, canRun, endingAt, trueComponents } from "@dackf/protocol";
import type { StoredRun, StoredStep, Survey } from "@dackf/runtime";
import { errorMeter } from "../error-meter.ts";
import { RealnessWatch } from "../realness-watch.ts";
import { ErrorProfile } from "./averages.ts";
import { SuspectDigest } from "./suspect-digest.ts";
import { TrafficDigest } from "./traffic-digest.ts";

/** In multiplications: a few seconds' worth of each. */
const MOST_THEORY_WORK = 3e10;
const MOST_BASELINE_WORK = 1e10;
/** For a theory or a replay that gives only the band around an estimate. */
const MOST_BAND_WORK = 1e10;
/** A track of more steps than this is a tangle, so only the last so many are drawn. */
export const TRACK_STEPS = 400;
/** A map is there to show where the target went, so it has more. */
const MAP_STEPS = 2000;

/** One filter's errors in a run, for each component with a truth. With none, there is one profile, of the innovations. */
export interface FilterErrors {
  readonly algorithm: AlgorithmName;
  /** For the run's own algorithm with its defences reversed, such as "with quarantine". */
  readonly reversal?: string;
  readonly profiles: readonly ErrorProfile[];
}

/** All that a run's report shows, from one pass over its folder. Its size does not grow with the steps. */
export class RunDigest extends TrafficDigest {
  /** How many components are judged by a truth. None are if the run ended before its truth began. */
  readonly trueComponents: number;
  /** The run has nonlinear sensors, and so a map. */
  readonly isMapped: boolean;
  /** Whether this process can tell what the sensors should read. */
  readonly canMeasure: boolean;
  judgedSteps = 0;
  readonly own: FilterErrors;
  readonly baselines: FilterErrors[] = [];
  readonly reversed?: FilterErrors;
  readonly theory?: readonly ErrorProfile[];
  readonly verdict?: Verdict;
  /** What the report leaves out, and why. */
  readonly omissions: string[] = [];
  /** They end with the truth, if there is any. */
  readonly lastSteps: (StoredStep & { readonly variances?: Variances; readonly tilts?: Tilts })[] = [];
  /** Of those variances, which are of the first component. Absent if there are none. */
  readonly basis?: ErrorBars["basis"];
  readonly realness: RealnessWatch;
  readonly suspects: SuspectDigest;
  private readonly lastShown: number;

  constructor(run: StoredRun, { steps, lastJudged }: Survey) {
    const scenario = { ...endingAt(run.scenario, steps), ...(!lastJudged && { truthSize: undefined }) };
    super(scenario);
    this.trueComponents = trueComponents(scenario);
    this.isMapped = hasNonlinearSensors(scenario.system);
    this.canMeasure = canMeasure(scenario);
    this.lastShown = lastJudged ?? steps;
    this.realness = new RealnessWatch(scenario);

    const own = this.scorer(scenario.filter.algorithm);
    const others = (["central-ackf", ...(scenario.filter.shape ? (["d-ackf"] as const) : []), "local-ackf"] as const)
      .filter((algorithm) => algorithm !== scenario.filter.algorithm && this.canMeasure)
      .map((algorithm) => ({
        baseline: new Baseline(scenario, algorithm, () => MOST_BASELINE_WORK),
        ...this.scorer(algorithm),
      }));
    this.suspects = new SuspectDigest(run, scenario, MOST_BASELINE_WORK);
    const { reversed } = this.suspects;
    if (reversed) others.unshift({ ...reversed, ...this.scorer(scenario.filter.algorithm, reversed.label) });
    const test = this.fitTest();
    const theory = test ? undefined : soundTheory(scenario, scenario.recorded ? MOST_BAND_WORK : MOST_THEORY_WORK);
    const claims = test || theory ? undefined : this.claims();
    this.own = own.errors;
    this.theory = (test || theory) && !scenario.recorded ? this.profiles() : undefined;
    this.basis = claims ? "claimed" : (test || theory) && "exact";
    if (!this.canMeasure)
      this.omissions.push(
        "The baselines, and all that is drawn from readings, are left out: they need the plug-in of the run's sensors, named with --plugin.",
      );
    if (!this.theory && !scenario.recorded && !this.isMapped) {
      const why =
        whyNoTheory(scenario) ?? "they would take too long at this size. `dackf theory` and `dackf compare` allow more";
      this.omissions.push(`The theory and its verdict are left out: ${why}.`);
    }

    for (const stored of run.steps({ upTo: steps })) {
      own.score(stored, stored.estimates);
      for (const { baseline, score } of others) {
        const estimates = baseline.next(stored);
        if (estimates) score(stored, estimates);
      }
      const expected = test?.add(stored) ?? theory?.next(observedConditions(stored));
      expected?.nodes.forEach((errors, node) => {
        for (const [c, mse] of errors?.mse.entries() ?? []) this.theory?.[c].add(stored.step, node, mse);
      });
      const claimed = claims?.next(stored);
      this.note(stored, expected?.nodes.map((errors) => errors?.byPart) ?? claimed?.variances, claimed?.tilts);
    }
    for (const { baseline, errors } of others) {
      const name = errors.reversal ? `run ${errors.reversal}` : `${baseline.algorithm} baseline`;
      if (baseline.leftOut) this.omissions.push(`The ${name} is left out: ${baseline.leftOut}.`);
      else if (errors.reversal) this.reversed = errors;
      else this.baselines.push(errors);
    }
    // A wild reading's own innovation is the larger for being left out, so without a truth it would rank the two wrongly.
    if (this.reversed && this.trueComponents > 0) this.baselines.unshift(this.reversed);
    this.verdict = test?.verdict();
  }

  private fitTest(): FitTest | undefined {
    const { scenario } = this;
    const isAffordable = () =>
      !obstacleToTheory({ ...scenario, faults: [] }) && fitTestWork(scenario) <= MOST_THEORY_WORK;
    return !scenario.recorded && !whyNotLinear(scenario) && isAffordable() ? new FitTest(scenario) : undefined;
  }

  private claims(): Claims | undefined {
    const { scenario } = this;
    const isAffordable = scenario.steps * engineStepWork(scenario) <= MOST_BAND_WORK;
    if (canRun(scenario) && isAffordable) return new Claims(scenario);
    const why = isAffordable
      ? "it needs the run's own plug-in, named with --plugin"
      : "it would take too long at this size. `dackf export` allows more";
    this.omissions.push(
      `The band ${this.isMapped ? "and the ellipse around an estimate are" : "around an estimate is"} left out: ${why}.`,
    );
    return undefined;
  }

  private profiles(): ErrorProfile[] {
    const { steps, nodes } = this.scenario;
    return range(Math.max(1, this.trueComponents)).map(() => new ErrorProfile(steps, nodes.length));
  }

  private scorer(
    algorithm: AlgorithmName,
    reversal?: string,
  ): {
    errors: FilterErrors;
    score(stored: StoredStep, estimates: Estimates): void;
  } {
    const profiles = this.profiles();
    const meter = errorMeter(this.scenario, profiles.length);
    return {
      errors: { algorithm, reversal, profiles },
      score(stored, estimates) {
        meter(stored, estimates).forEach((errors, measure) => {
          for (let node = 0; node < errors.length; node++) profiles[measure].add(stored.step, node, errors[node]);
        });
      },
    };
  }

  private note(stored: StoredStep, variances?: Variances, tilts?: Tilts): void {
    const { step } = stored;
    this.addTraffic(stored);
    if (stored.truth) this.judgedSteps++;
    this.suspects.add(stored);
    this.realness.add(stored.readings);
    if (
      step > this.lastShown ||
      step <= this.lastShown - Math.min(this.isMapped ? MAP_STEPS : TRACK_STEPS, 400_000 / this.scenario.nodes.length)
    )
      return;
    this.lastSteps.push({ ...stored, pattern: [], tilts, variances: variances?.map((parts) => parts?.slice(0, 2)) });
  }
}
