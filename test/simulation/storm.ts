// One seed picks a network, a script and the weather. The network is battered, then healed, and must recover.

import { deepStrictEqual, ok } from "node:assert";
import { isDeepStrictEqual } from "node:util";
import { algorithmNamed } from "@dackf/algorithms";
import { lockStepEngine, Prediction, whyNotLinear } from "@dackf/analysis";
import {
  constant,
  factorCovariance,
  type Link,
  Random,
  RandomPurpose,
  range,
  SCALAR_WEIGHT_RULES,
  THREE_PHASE,
} from "@dackf/estimation";
import { withFilter } from "@dackf/library/with-filter";
import {
  type Fault,
  hasReported,
  lastPhaseOf,
  packPattern,
  type Scenario,
  type StepRecord,
  type StepStory,
  simulateSteps,
  talkingNeighbours,
  unpackPattern,
} from "@dackf/protocol";
import { randomLinks, randomSystem, scenarioOf } from "../support/random-scenario.ts";
import { CALM, StormyNetwork, type Weather } from "./stormy-network.ts";

const STORM_STEPS = 25;
/** The steps for which `optimal` weights are designed. The last of them hold from then on. */
const DESIGNED_STEPS = 600;
/** Enough calm steps for every process to come back or thaw. */
const HEALING_STEPS = 60;
/** More than a storm moves any estimate. */
const DISTURBANCE = 1e6;
const RECOVERED = 1e-6;

/** What a storm did, so that a test can tell that the hard cases came up. */
export interface StormReport {
  readonly unreportedParts: number;
  readonly joins: number;
  readonly suspicions: number;
  readonly resumptions: number;
  readonly stepsToRecover: number;
  readonly stepsAllowed: number;
}

export function randomFaults(random: Random, nodeCount: number, links: readonly Link[], lastStep: number): Fault[] {
  const faults = range(random.below(6)).flatMap((): Fault[] => {
    const at = 1 + random.below(lastStep);
    const end = at + random.below(lastStep - at + 1);
    const node = random.below(nodeCount);
    const link = links[random.below(links.length)];
    const choices: Fault[][] = [
      [
        { at, kind: "kill", node },
        { at: end, kind: "restart", node },
      ],
      [
        { at, kind: "pause", node },
        { at: end, kind: "resume", node },
      ],
      [
        { at, kind: "cut", link: random.below(2) ? link : [link[1], link[0]], oneWay: random.below(2) === 0 },
        { at: end, kind: "heal", link, oneWay: false },
      ],
      [
        { at, kind: "partition", groups: [[node]] },
        { at: end, kind: "heal-all" },
      ],
      [
        { at, kind: "loss", rate: 0.3, burst: 3 * random.below(2) },
        { at: end, kind: "loss", rate: 0, burst: 0 },
      ],
      [
        { at, kind: "delay", ms: 90, jitterMs: 30 },
        { at: end, kind: "delay", ms: 0, jitterMs: 0 },
      ],
      [
        { at, kind: "silent", node },
        { at: end, kind: "repair", node },
      ],
    ];
    return choices[random.below(choices.length)];
  });
  return faults.sort((a, b) => a.at - b.at);
}

function randomScenario(random: Random, seed: number): Scenario {
  const sensors = 2 + random.below(6);
  const links = randomLinks(random, sensors);
  const algorithms = ["d-ackf", "d-ackf", "d-ackf-information", "d-ckf"] as const;
  const scenario = scenarioOf(randomSystem(random, { sensors, changesAt: 10 }), links, {
    seed,
    steps: DESIGNED_STEPS,
    faults: randomFaults(random, sensors, links, STORM_STEPS),
    filter: {
      algorithm: algorithms[random.below(4)],
      weights: SCALAR_WEIGHT_RULES[random.below(4)],
      rounds: 1 + random.below(3),
    },
  });
  return random.below(8) === 0 ? withFilter(scenario, { weights: "optimal" }) : scenario;
}

/** The same network and faults on a steady grid, with so few samples in a cycle that a storm outlasts several. */
function onGrid(scenario: Scenario): Scenario {
  const real = (re: number) => ({ rows: 1, cols: 1, re: [re], im: [0] });
  const zero = real(0);
  const script = { frequencies: [{ at: 1, to: 49.9, over: 0 }], sags: [], jumps: [], harmonics: [] };
  const system = {
    initial: { mean: real(50), covariance: real(1), pseudocovariance: real(1) },
    dynamics: constant({ F: real(1), A: zero, input: zero, Q: zero, P: zero }),
    sensors: scenario.nodes.map(() => constant({ H: zero, B: zero, offset: zero, R: real(1e-4), U: zero })),
    correlations: [],
    own: { type: THREE_PHASE, constants: { frequency: 50, sampleRate: 300 }, script },
  };
  return { ...scenario, system, components: [{ name: "frequency" }] };
}

/** `optimal` weights come back only once the last alarm has died down. */
function stepsOfAlarm({ designedWeights, filter }: Scenario): number {
  return Math.ceil((designedWeights?.[0].alarmPhases ?? 0) / (filter.rounds + 1));
}

/** In each calm step, what is left of a disturbance shrinks by the spectral radius of the network's error map. */
function stepsToForget(scenario: Scenario): number {
  const calm = { ...scenario, steps: STORM_STEPS, faults: [] };
  const { spectralRadius = Number.NaN } = new Prediction({ scenario: calm }).steadyState(1e-6);
  ok(spectralRadius < 1, `the network never forgets: its spectral radius is ${spectralRadius}`);
  return Math.ceil(Math.log(RECOVERED / DISTURBANCE) / Math.log(spectralRadius));
}

function randomWeather(random: Random): Weather {
  // Leaving some mishaps out altogether lets the others show what they do alone.
  const upTo = (most: number) => (random.uniform() < 0.3 ? 0 : most * random.uniform());
  return {
    loss: upTo(0.2),
    duplication: upTo(0.2),
    delay: upTo(0.6),
    crash: upTo(0.02),
    freeze: upTo(0.3),
    brokenLink: upTo(0.4),
    partition: upTo(0.2),
    clockCrash: upTo(0.1),
  };
}

function checkWeights({ weights = [], joining }: StepStory, areMatrices: boolean): void {
  if (joining && weights.length === 0) return;
  ok(
    Math.abs(weights.reduce((a, b) => a + b, 0) - 1) < 1e-9 && (areMatrices || weights.every((weight) => weight >= 0)),
    `the weights are ${weights}`,
  );
}

function checkCovariance(M: readonly number[]): void {
  ok(M.every(Number.isFinite) && factorCovariance(M, Math.sqrt(M.length)).isCovariance, `M is not a covariance: ${M}`);
}

/** Through the record as it is stored. */
function checkReplay(scenario: Scenario, records: readonly StepRecord[]): void {
  const replay = lockStepEngine(scenario);
  const neighbours = talkingNeighbours(scenario);
  const lastPhase = lastPhaseOf(scenario.filter);
  records.forEach(({ step, readings, pattern, estimates }, at) => {
    ok(step === at + 1, `step ${step} is stored in place of step ${at + 1}`);
    const stored = JSON.parse(JSON.stringify(packPattern(step, pattern, neighbours, lastPhase)));
    deepStrictEqual(
      replay({ step, readings, pattern: unpackPattern(step, stored, neighbours, lastPhase) }),
      estimates,
      `the replay differs at step ${step}`,
    );
  });
}

function isRecovered({ estimates }: StepRecord, untroubled: StepRecord): boolean {
  return untroubled.estimates.every((ideal, node) =>
    Array.from(ideal ?? []).every((value, at) => Math.abs(value - (estimates[node]?.[at] ?? Number.NaN)) < RECOVERED),
  );
}

/** Throws if an invariant fails. The seed chooses one of the paper's algorithms, unless one is given. */
export function weatherStorm(seed: number, algorithm?: string): StormReport {
  const random = new Random(seed, RandomPurpose.simulation);
  const chosen = randomScenario(random, seed);
  const drawn = algorithm
    ? withFilter(algorithmNamed(algorithm).model ? onGrid(chosen) : chosen, { algorithm, weights: "metropolis" })
    : chosen;
  // Only the exact theory can say how soon a network must have forgotten the storm.
  const mustForget = !whyNotLinear(drawn);
  const stepsAllowed = HEALING_STEPS + (mustForget ? stepsOfAlarm(drawn) + stepsToForget(drawn) : 5);
  const scenario = { ...drawn, steps: STORM_STEPS + stepsAllowed };
  const { clock, filter } = scenario;
  const network: StormyNetwork = new StormyNetwork(scenario, random, {
    nodeNote(node, note) {
      if (note.event !== "step") return;
      if (mustForget) checkWeights(note, filter.weights === "optimal" && note.alarm === 0);
      checkCovariance(Array.from(network.machineOf(node)?.runner.belief.covariance ?? []));
    },
  });
  const { records } = network;
  const advance = () => {
    const startedAtMs = network.nowMs;
    network.weatherStep();
    // A start and a step for the clock and for one that replaces it, and the wait for a node to come back.
    ok(
      network.nowMs - startedAtMs <= 2 * (clock.startTimeoutMs + (lastPhaseOf(filter) + 12) * clock.deadlineMs),
      `step ${records.length} hangs`,
    );
    network.idle(random.uniform() * clock.deadlineMs);
  };

  network.weather = randomWeather(random);
  while (records.length < STORM_STEPS) advance();
  network.weather = CALM;
  let recoveredSteps = 0;
  for (const untroubled of simulateSteps({ ...scenario, faults: [] })) {
    if (untroubled.step <= STORM_STEPS) continue;
    advance();
    const record = records[untroubled.step - 1];
    const isWell = mustForget ? isRecovered(record, untroubled) : isDeepStrictEqual(record.pattern, untroubled.pattern);
    recoveredSteps = isWell ? recoveredSteps + 1 : 0;
    if (recoveredSteps === 5) break;
  }
  ok(recoveredSteps === 5, `the network is not back to the run without faults by step ${scenario.steps}`);
  checkReplay(scenario, records);

  const parts = records.flatMap(({ step, pattern }) => pattern.flatMap((part) => (part ? [{ step, part }] : [])));
  const incidents = records.flatMap((record) => record.incidents);
  return {
    unreportedParts: parts.filter(({ part }) => !hasReported(part, lastPhaseOf(filter))).length,
    joins: parts.filter(({ step, part }) => part.known !== step - 1).length,
    suspicions: incidents.filter(({ kind }) => kind === "suspected").length,
    resumptions: incidents.filter(({ kind }) => kind === "clock-resumed").length,
    stepsToRecover: records.length - 4 - STORM_STEPS,
    stepsAllowed,
  };
}
