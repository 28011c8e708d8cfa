import { BUILT_IN, isLinearDiffusion, registerPlugin } from "@dackf/algorithms";
import {
  Bound,
  lockStepEngine,
  networkTheory,
  playScript,
  runLeague,
  ScriptedHistory,
  simulateInLockStep,
} from "@dackf/analysis";
import { Random, range } from "@dackf/estimation";
import { openTopology } from "@dackf/library/open-topology";
import { withFilter } from "@dackf/library/with-filter";
import { nodeSetups, worldOf } from "@dackf/protocol";
import { describe, expect, test } from "vitest";
import { completeLinks, randomLinks, randomSystem, scenarioOf } from "../../../test/support/random-scenario.ts";
import { bundled } from "../../../test/support/resources.ts";
import { EngineTrials } from "../src/trials/engine-trials.ts";
import { MonteCarlo } from "../src/trials/monte-carlo.ts";
import { onThisThread } from "./on-this-thread.ts";

const relayOn = (scenario, options = {}) => withFilter(scenario, { algorithm: "relay", options });
const estimatesOf = (scenario) => [...simulateInLockStep(scenario)].map(({ estimates }) => estimates);
const projectile = async (algorithm, overrides = {}) =>
  (await openTopology(bundled("paper-projectile"), { steps: 300, "filter.algorithm": algorithm, ...overrides }))
    .scenario;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const lateError = (scenario) =>
  mean(
    networkTheory({ scenario })
      .slice(200)
      .map(([position]) => position),
  );
const boundOf = (scenario) => {
  const [bound, history] = [new Bound(scenario), new ScriptedHistory({ scenario })];
  return range(scenario.steps).map(() => bound.next(history.next()));
};

function expectClose(actual, expected, tolerance = 1e-8) {
  const [a, b] = [actual, expected].map((values) => values.flat(3));
  expect(a.length).toBe(b.length);
  expect(Math.max(...a.map((value, at) => Math.abs(value - b[at]) / (1 + Math.abs(b[at]))))).toBeLessThan(tolerance);
}

describe.each(range(12))("on random model %i", (seed) => {
  const random = new Random(seed, 77);
  const sensors = 2 + random.below(6);
  const system = randomSystem(random, { sensors, singular: seed % 4 === 3, changesAt: 6 });

  test("the relay on a complete graph is the central filter", () => {
    const scenario = scenarioOf(system, completeLinks(sensors), {
      seed,
      faults: [{ at: 4, until: 7, kind: "silent", node: 1 }],
    });
    expectClose(
      estimatesOf(relayOn(scenario, { lag: seed % 3 })),
      estimatesOf(withFilter(scenario, { algorithm: "central-ackf" })),
      1e-7,
    );
  });

  test("the relay reaches the bound, and under faults never passes it", () => {
    const scenario = relayOn(scenarioOf(system, randomLinks(random, sensors), { seed }));
    expectClose(networkTheory({ scenario }), boundOf(scenario));
    const faults = [
      { at: 1, kind: "loss", rate: 0.4, burst: 0 },
      { at: 3, until: 6, kind: "kill", node: 0 },
    ];
    const bound = boundOf({ ...scenario, faults }).flat();
    const margins = networkTheory({ scenario: { ...scenario, faults } })
      .flat()
      .map((mse, at) => mse - bound[at]);
    expect(Math.min(...margins)).toBeGreaterThan(-1e-9);
  });
});

describe("on paper-projectile", () => {
  const ring = range(20).map((at) => [at + 1, ((at + 1) % 20) + 1]);
  const few = {
    "sensors.type": "none",
    "nodes.1.type": "linear",
    "nodes.11.type": "linear",
    "nodes.18.type": "linear",
  };
  // From a separate NumPy prototype: the exact position MSE over the central filter's, in steps 201 to 300.
  test.each([
    ["the paper's graph", {}, 1.167, 1.022],
    ["a ring", { links: ring }, 1.289, 1.058],
    ["three sensors", few, 2.034, 1.053],
    ["node 7 dead", { faults: [{ at: 1, kill: 7 }] }, 1.198, 1.028],
  ])("the exact errors with %s are the known ones", async (_, overrides, dAckf, relay) => {
    const errorOf = async (algorithm) => lateError(await projectile(algorithm, overrides));
    const central = await errorOf("central-ackf");
    expect((await errorOf("d-ackf")) / central).toBeCloseTo(dAckf, 2.7);
    expect((await errorOf("relay")) / central).toBeCloseTo(relay, 2.7);
  });

  test("the relay is within 1.04 of the central filter under 10% loss", async () => {
    const ratio =
      lateError(await projectile("relay", { faults: [{ at: 1, loss: 0.1 }] })) /
      lateError(await projectile("central-ackf"));
    expect(ratio).toBeGreaterThan(1.023);
    expect(ratio).toBeLessThan(1.04);
  });

  test("a restarted relay node is as good as ever in its first step", async () => {
    const errorsAt = async (faults) =>
      networkTheory({ scenario: await projectile("relay", { steps: 120, faults }) })[119][0];
    expect((await errorsAt([{ at: 119, kill: 12, for: 1 }])) / (await errorsAt([]))).toBeLessThan(1.01);
  });
});

test("the relay stays honest through loss, cuts, a partition, pauses and restarts, and its theory holds with a bias", async () => {
  const faults = [
    { at: 1, loss: 0.25 },
    { at: 4, cut: [2, 3], oneWay: true, for: 15 },
    { at: 8, partition: [[1, 2]], for: 8 },
    { at: 10, pause: 4, for: 9 },
    { at: 15, kill: [2, 3], for: 4 },
    { at: 20, kill: 5, for: 2 },
  ];
  const open = async (more) =>
    (
      await openTopology(bundled("ring"), {
        steps: 24,
        "network.count": 6,
        "filter.algorithm": "relay",
        "filter.options.lag": 2,
        faults: [...faults, ...more],
      })
    ).scenario;
  const [[sound], [biased]] = await runLeague(
    [[[{ scenario: await open([]) }]], [[{ scenario: await open([{ at: 3, bias: 1, by: 3 }]) }]]],
    600,
    onThisThread,
  );
  expect(Math.abs(sound.nees.mean - 1)).toBeLessThan(3 * sound.nees.stderr);
  expect(sound.nees.stderr).toBeLessThan(0.04);
  expect(biased.settledTheory[0]).toBeGreaterThan(1.2 * sound.settledTheory[0]);
  for (const { mse, theory } of [sound, biased])
    expect(Math.max(...mse.map(([{ mean, stderr }], at) => Math.abs(mean - theory[at][0]) / stderr))).toBeLessThan(4);
});

test("a relay node's setup and messages depend on its reach, and not on the network or the time", async () => {
  const measure = async (count, steps) => {
    const faults = [{ at: 2, kill: 3 }];
    const { scenario } = await openTopology(bundled("ring"), {
      steps,
      "network.count": count,
      "filter.algorithm": "relay",
      "filter.options.lag": 1,
      faults,
    });
    let longest = 0;
    const engine = lockStepEngine(scenario, { onInbox: (_, numbers) => (longest = Math.max(longest, numbers)) });
    for (const _ of playScript(scenario, worldOf(scenario), engine));
    return [longest, nodeSetups(scenario, "")(10).system.sensors.length];
  };
  expect(await measure(90, 60)).toEqual(await measure(20, 10));
  expect((await measure(20, 10))[1]).toBe(9);
});

test("the SIMD kernels and the engine find the same NEES and traffic", () => {
  const random = new Random(5, 78);
  const faults = [
    { at: 1, kind: "loss", rate: 0.2, burst: 0 },
    { at: 8, until: 11, kind: "kill", node: 1 },
  ];
  const scenario = scenarioOf(randomSystem(random, { sensors: 5 }), randomLinks(random, 5), {
    faults,
    filter: { rounds: 2 },
  });
  for (const algorithm of ["d-ackf", "d-ckf", "central-ackf"]) {
    const study = { scenario: withFilter(scenario, { algorithm }) };
    const [fast, plain] = [new MonteCarlo({ ...study, withMeanErrors: true }), new EngineTrials(study)].map((trials) =>
      trials.run(0, 20),
    );
    expectClose([...fast.nees], [...plain.nees]);
    expect(fast.load).toEqual(plain.load);
  }
});

test.each(BUILT_IN.filter(({ name, model }) => !model && !isLinearDiffusion(name)))(
  "$name gives the same bits as a plug-in",
  (algorithm) => {
    const name = `copy-of-${algorithm.name}`;
    registerPlugin({ path: name, hash: name, algorithms: [{ ...algorithm, name }], sensors: [] });
    const random = new Random(3, 79);
    const faults = [{ at: 4, until: 7, kind: "kill", node: 2 }];
    const scenario = scenarioOf(randomSystem(random, { sensors: 5 }), randomLinks(random, 5), { faults });
    expect(estimatesOf(withFilter(scenario, { algorithm: name }))).toEqual(
      estimatesOf(withFilter(scenario, { algorithm: algorithm.name })),
    );
  },
);
