import type { AlgorithmName } from "@dackf/algorithms";
import { Baseline, type Estimates } from "@dackf/analysis";
import { hasNonlinearSensors } from "@dackf/estimation";
import { canMeasure, endingAt, type Scenario, trueComponents } from "@dackf/protocol";
import type { StoredRun, StoredStep, Survey } from "@dackf/runtime";
import { errorMeter } from "../error-meter.ts";
import type { ChartEvent } from "../figures/marks.ts";
import { RealnessWatch } from "../realness-watch.ts";
import { type ErrorProfile, talliesFor } from "./averages.ts";
import type { Expect, Expectation } from "./expectation.ts";
import { SuspectDigest } from "./suspect-digest.ts";
import { TrafficDigest } from "./traffic-digest.ts";

/** In multiplications: a few seconds' worth for each. */
const MOST_BASELINE_WORK = 1e10;
/** A track of more steps than this is a tangle, so only the last so many are drawn. */
const TRACK_STEPS = 400;
/** A map is there to show where the target went, so it has more. */
const MAP_STEPS = 2000;
const MOST_ESTIMATES_KEPT = 400_000;
const WITHOUT_SENSOR_CODE =
  "The baselines, and all that is drawn from readings, are left out: they need the plug-in of the run's sensors, named with --plugin.";

/** One filter's errors in a run, for each component with a truth. With none, there is one profile, of the innovations. */
export interface FilterErrors {
  readonly algorithm: AlgorithmName;
  /** For the run's own algorithm with its defences reversed, such as "with quarantine". */
  readonly reversal?: string;
  readonly profiles: readonly ErrorProfile[];
}

export type ShownStep = StoredStep & Expectation["spreads"][number];

/** All that a run's report shows. Its size does not grow with the steps. */
export interface RunDigest extends Omit<Expectation, "spreads"> {
  readonly scenario: Scenario;
  /** How many components are judged by a truth. None are if the run ended before its truth began. */
  readonly trueComponents: number;
  readonly judgedSteps: number;
  /** The run has nonlinear sensors, and so a map. */
  readonly isMapped: boolean;
  readonly isReal: boolean;
  /** Whether this process can tell what the sensors should read. */
  readonly canMeasure: boolean;
  readonly own: FilterErrors;
  readonly baselines: readonly FilterErrors[];
  readonly reversed?: FilterErrors;
  /** They end with the truth, if there is any. */
  readonly lastSteps: readonly ShownStep[];
  readonly suspects: SuspectDigest;
  readonly traffic: TrafficDigest;
  readonly events: readonly ChartEvent[];
}

function scorerOf(scenario: Scenario, algorithm: AlgorithmName, reversal?: string) {
  const tallies = talliesFor(scenario);
  const meter = errorMeter(scenario, tallies.length);
  return {
    score(stored: StoredStep, estimates: Estimates): void {
      meter(stored, estimates).forEach((errors, measure) => {
        for (let node = 0; node < errors.length; node++) tallies[measure].add(stored.step, node, errors[node]);
      });
    },
    errors: (): FilterErrors => ({ algorithm, reversal, profiles: tallies.map((tally) => tally.profile()) }),
  };
}

/** The other filters that a run is set beside, each with its name for a sentence. */
function rivalsOf(scenario: Scenario, { reversed }: SuspectDigest) {
  const { algorithm: own, shape } = scenario.filter;
  const rivals = (["central-ackf", ...(shape ? (["d-ackf"] as const) : []), "local-ackf"] as const)
    .filter((algorithm) => algorithm !== own && canMeasure(scenario))
    .map((algorithm) => ({
      name: `${algorithm} baseline`,
      baseline: new Baseline(scenario, algorithm, () => MOST_BASELINE_WORK),
      ...scorerOf(scenario, algorithm),
    }));
  if (!reversed) return rivals;
  const { label, baseline } = reversed;
  return [{ name: `run ${label}`, baseline, ...scorerOf(scenario, own, label) }, ...rivals];
}

/** Makes one pass over the folder, and hands each step on to `expect`. */
export async function digestRun(run: StoredRun, { steps, lastJudged }: Survey, expect: Expect): Promise<RunDigest> {
  const scenario = { ...endingAt(run.scenario, steps), ...(!lastJudged && { truthSize: undefined }) };
  const isMapped = hasNonlinearSensors(scenario.system);
  const last = lastJudged ?? steps;
  const length = Math.min(isMapped ? MAP_STEPS : TRACK_STEPS, Math.ceil(MOST_ESTIMATES_KEPT / scenario.nodes.length));
  const shown = { first: last - length + 1, last };

  const own = scorerOf(scenario, scenario.filter.algorithm);
  const suspects = new SuspectDigest(run, scenario, MOST_BASELINE_WORK);
  const rivals = rivalsOf(scenario, suspects);
  const traffic = new TrafficDigest(scenario);
  const realness = new RealnessWatch(scenario);
  const lastSteps: StoredStep[] = [];
  let judgedSteps = 0;
  function* digested() {
    for (const stored of run.steps({ upTo: steps })) {
      own.score(stored, stored.estimates);
      for (const { baseline, score } of rivals) {
        const estimates = baseline.next(stored);
        if (estimates) score(stored, estimates);
      }
      suspects.add(stored);
      traffic.add(stored);
      realness.add(stored.readings);
      if (stored.truth) judgedSteps++;
      if (stored.step >= shown.first && stored.step <= shown.last) lastSteps.push({ ...stored, pattern: [] });
      yield stored;
    }
  }
  const { spreads, omissions, ...expected } = await expect({ scenario, shown }, digested());

  const finished = rivals.flatMap(({ baseline, errors }) => (baseline.leftOut ? [] : errors()));
  return {
    ...expected,
    scenario,
    trueComponents: trueComponents(scenario),
    judgedSteps,
    isMapped,
    isReal: realness.isReal,
    canMeasure: canMeasure(scenario),
    own: own.errors(),
    // A wild reading's own innovation is the larger for being left out, so without a truth it would rank the two wrongly.
    baselines: finished.filter(({ reversal }) => !reversal || trueComponents(scenario) > 0),
    reversed: finished.find(({ reversal }) => reversal),
    omissions: [
      ...omissions,
      ...(canMeasure(scenario) ? [] : [WITHOUT_SENSOR_CODE]),
      ...rivals.flatMap(({ name, baseline: { leftOut } }) => (leftOut ? `The ${name} is left out: ${leftOut}.` : [])),
    ],
    lastSteps: lastSteps.map((stored, at) => ({ ...stored, ...spreads[at] })),
    suspects,
    traffic,
    events: traffic.events,
  };
}
