import { BUILT_IN, isCentral, registerPlugin } from "@dackf/algorithms";
import { lockStepEngine, networkTheory, playScript, simulateInLockStep } from "@dackf/analysis";
import { noiseDeviations, Random, range, readingOffsets } from "@dackf/estimation";
import { openTopology } from "@dackf/library/open-topology";
import { withFilter } from "@dackf/library/with-filter";
import { simulateSteps, worldOf } from "@dackf/protocol";
import { describe, expect, test } from "vitest";
import { completeLinks, randomSystem, scenarioOf } from "../../../test/support/random-scenario.ts";
import { bundled } from "../../../test/support/resources.ts";
import { EngineTrials } from "../src/trials/engine-trials.ts";
import { MonteCarlo } from "../src/trials/monte-carlo.ts";

const QUARANTINE = { "filter.quarantine": true };
const open = async (name, overrides) =>
  (await openTopology(typeof name === "string" ? bundled(name) : name, overrides)).scenario;
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Of the first component, over live nodes and the steps after `from`. */
function mseOf(steps, from = 0) {
  const errors = [...steps]
    .slice(from)
    .flatMap(({ truth, estimates }) =>
      estimates.flatMap((x) => (x ? (x[0] - truth[0]) ** 2 + (x[1] - truth[1]) ** 2 : [])),
    );
  return sum(errors) / errors.length;
}

describe.each(["d-ackf", "relay"])("on paper-projectile under %s, quarantine", (algorithm) => {
  const seeds = range(algorithm === "d-ackf" ? 15 : 3);
  const errorsWith = (faultsOf, defence) =>
    Promise.all(
      seeds.map(async (seed) => {
        const overrides = { seed, steps: 300, "filter.algorithm": algorithm, faults: faultsOf(seed), ...defence };
        return mseOf(simulateInLockStep(await open("paper-projectile", overrides)), 100);
      }),
    );
  const sigma = (id) => Math.sqrt(1 + 2 * Math.sqrt(id));
  const badIn = (seed, count) => [0, 7, 13].slice(0, count).map((shift) => 1 + ((7 * seed + shift) % 20));
  const faulty = (count, faultOf) => (seed) => badIn(seed, count).map((id) => ({ at: 101, ...faultOf(id) }));
  const silent = {};

  test.each([
    ["a bias of 10σ", (id) => ({ bias: id, by: 10 * sigma(id) })],
    ["a bias of 2σ", (id) => ({ bias: id, by: 2 * sigma(id) })],
    ["a stuck sensor", (id) => ({ stick: id })],
    ["5% outliers", (id) => ({ outliers: id })],
  ])("makes %s cost no more than a silent one", async (_, faultOf) => {
    for (const count of [1, 3]) {
      silent[count] ??= await errorsWith(faulty(count, (id) => ({ silent: id })));
      const errors = await errorsWith(faulty(count, faultOf), QUARANTINE);
      const ratios = errors.map((error, at) => error / silent[count][at]).sort((a, b) => a - b);
      expect(count === 1 ? sum(errors) / sum(silent[1]) : ratios[ratios.length >> 1]).toBeLessThan(1.05);
    }
  });

  test("costs under 1% when all is well", async () => {
    expect(sum(await errorsWith(() => [], QUARANTINE)) / sum(await errorsWith(() => []))).toBeLessThan(1.01);
  });

  const push = (input) => ({
    changes: [
      { at: 50, model: { input } },
      { at: 51, model: { input: ["-0.01225j", "-0.49j"] } },
    ],
    assumed: { model: { gravity: 9.8 } },
  });
  test.each([
    ["a turn", push([0, "-30+30j"])],
    ["a jump", push([200, 0])],
    ["a vague start", { "model.initial": "vague" }],
  ])("locks nobody out after %s", async (_, surprise) => {
    const errorWith = async (defence) =>
      mseOf(
        simulateInLockStep(await open("paper-projectile", { "filter.algorithm": algorithm, ...surprise, ...defence })),
      );
    expect((await errorWith(QUARANTINE)) / (await errorWith({}))).toBeLessThan(1.02);
  });
});

test.each(["d-ackf", "relay", "central-ackf"])(
  "under %s, a bad sensor goes into quarantine, is found again after a restart, and is let back",
  async (algorithm) => {
    const faults = [
      { at: 10, bias: 6, by: 1e6, for: 50 },
      { at: 25, kill: 7, for: 3 },
      { at: 40, pause: 5, for: 3 },
      { at: 135, bias: 6, by: 1e30, for: 1 },
    ];
    const overrides = { steps: 145, "filter.algorithm": algorithm, faults, ...QUARANTINE };
    const steps = [...simulateSteps(await open("bad-sensor", overrides))];
    const distrustersAt = (step) =>
      (steps[step - 1].distrust ?? []).map(([node, sensor]) => `${node + 1}→${sensor + 1}`);
    expect(distrustersAt(9)).toEqual([]);
    for (const step of [24, 45]) expect(distrustersAt(step)).toEqual(expect.arrayContaining(["5→6", "6→6", "7→6"]));
    expect(distrustersAt(45).every((pair) => pair.endsWith("→6"))).toBe(true);
    // One wild reading is dropped, and no more.
    for (const step of [130, 145]) expect(distrustersAt(step)).toEqual([]);
    expect(mseOf(steps)).toBeLessThan(0.25);
  },
);

describe.each([
  ["correlated noise", {}, []],
  ["singular noise", { singular: true }, []],
  [
    "changes, loss and a restart",
    { changesAt: 60 },
    [
      { at: 1, kind: "loss", rate: 0.2, burst: 0 },
      { at: 70, until: 75, kind: "kill", node: 1 },
    ],
  ],
])("on random models with %s", (_, shape, others) => {
  const models = range(18).map((seed) => {
    const system = randomSystem(new Random(seed, 81), { sensors: 7, ...shape });
    const by = noiseDeviations(system, 0, 1).flatMap((deviation) => [20 * deviation, -20 * deviation]);
    const under = (faults, filter) =>
      scenarioOf(system, completeLinks(7), {
        seed,
        steps: 120,
        faults: [...others, ...faults].sort((a, b) => a.at - b.at),
        filter,
      });
    return { under, bias: { at: 20, kind: "bias", node: 0, by } };
  });

  test("quarantine puts out the biased sensor, and hardly any other", () => {
    const counts = { right: 0, wrong: 0 };
    // With no uncertainty left, a filter can amplify its own rounding without limit. No defence can work on that.
    const stable = models.filter(
      ({ under }) => mseOf(simulateInLockStep(under([{ at: 20, kind: "silent", node: 0 }], {}))) < 1e6,
    );
    expect(stable.length / models.length).toBeGreaterThan(shape.singular ? 0.8 : 0.99);
    for (const { under, bias } of stable)
      for (const { step, distrust = [] } of simulateSteps(under([bias], { quarantine: true })))
        for (const [, sensor] of step > 40 ? distrust : []) counts[sensor === 0 ? "right" : "wrong"]++;
    const chances = stable.length * 80 * 7;
    expect(counts.right / chances).toBeGreaterThan(0.95);
    expect(counts.wrong / (6 * chances)).toBeLessThan(0.01);
  });

  test("soften keeps the error near that of the plain filter while all is well", () => {
    const [plain, softened] = [{}, { soften: true }].map((filter) =>
      sum(models.map(({ under }) => mseOf(simulateInLockStep(under([], filter))))),
    );
    // Singular noise can make the plain filter exact, which no reweighting leaves it.
    expect(softened).toBeLessThan(1.5 * plain + 0.03 * models.length);
  });
});

test("each defence gives the same estimates in both arithmetics", () => {
  const faults = [{ at: 3, kind: "outliers", node: 0, share: 0.5, size: 20 }];
  const system = randomSystem(new Random(0, 81), { sensors: 5, changesAt: 5 });
  for (const filter of [{ soften: true }, { soften: true, quarantine: true }]) {
    const [dual, complex] = ["dual", "complex"].map((arithmetic) => {
      const scenario = scenarioOf(system, completeLinks(5), { faults, filter: { ...filter, arithmetic } });
      return [...simulateInLockStep(scenario)].at(-1).estimates.flat();
    });
    for (const [at, value] of dual.entries()) expect(complex[at]).toBeCloseTo(value, 8);
  }
});

test("a jump towards a biased sensor does not turn the nodes against the sound ones", async () => {
  const jump = [
    { at: 60, model: { input: [-10, 0] } },
    { at: 61, model: { input: [0, 0] } },
  ];
  const errorWith = async (fault) => {
    const overrides = {
      steps: 200,
      "filter.algorithm": "central-ackf",
      changes: jump,
      assumed: { model: { input: [0, 0] } },
    };
    return mseOf(
      simulateInLockStep(await open("bad-sensor", { ...overrides, ...QUARANTINE, faults: [{ at: 20, ...fault }] })),
      120,
    );
  };
  expect(await errorWith({ bias: 6, by: 10 })).toBeLessThan(1.05 * (await errorWith({ silent: 6 })));
});

test("soften divides a reading's noise by (4 + m) / (4 + u²), and what two share by the roots", async () => {
  const scenario = await open({
    steps: 1,
    real: true,
    model: { type: "linear", F: 1, Q: 0, initial: { covariance: 3 } },
    sensors: { H: 1 },
    nodes: [
      { id: "a", R: 1 },
      { id: "b", R: 2 },
    ],
    correlations: [{ between: ["a", "b"], R: 0.5 }],
    links: [["a", "b"]],
    filter: { soften: true },
  });
  const world = { next: () => ({ readings: Float64Array.of(10, 0, 1, 0) }) };
  const [wa, wb] = [5 / (4 + 100 / 4), 5 / (4 + 1 / 5)];
  const [aa, ab, bb] = [3 + 1 / wa, 3 + 0.5 / Math.sqrt(wa * wb), 3 + 2 / wb];
  const expected = (3 * ((bb - ab) * 10 + (aa - ab) * 1)) / (aa * bb - ab * ab);
  const [{ estimates }] = playScript(scenario, world, lockStepEngine(scenario));
  expect(estimates[0][0]).toBeCloseTo(expected, 12);
});

describe("with outliers", () => {
  const errorOf = async (algorithm, defence, faults = [{ at: 1, outliers: [3, 6], share: 0.1, size: 100 }]) =>
    mseOf(
      simulateInLockStep(await open("bad-sensor", { steps: 100, "filter.algorithm": algorithm, faults, ...defence })),
    );

  test.each(BUILT_IN.filter(({ model }) => !model).map(({ name }) => name))("soften protects %s", async (name) => {
    const softened = await errorOf(name, { "filter.soften": true });
    expect(softened).toBeLessThan(0.2 * (await errorOf(name, {})));
    expect(softened).toBeLessThan(1.5 * (await errorOf(name, {}, [])));
  });

  test("quarantine protects a plug-in, even one that takes its readings in turn", async () => {
    const inTurn = {
      name: "in-turn",
      phases: 1,
      *step(node, last, { step, reading }) {
        const readings = [...(yield reading), { from: node.index, values: reading }];
        return readings.reduce((belief, one) => node.update(belief, step, [one]), node.predict(last, step));
      },
    };
    registerPlugin({ path: "in-turn", hash: "in-turn", algorithms: [inTurn], sensors: [] });
    const faults = [{ at: 1, bias: 6, by: 8 }];
    expect(await errorOf("in-turn", QUARANTINE, faults)).toBeLessThan(0.3 * (await errorOf("in-turn", {}, faults)));
  });

  test("the share and size are as asked, and the theory and both kinds of trial agree on them", async () => {
    const scenario = await open("bad-sensor", {
      steps: 2000,
      network: { type: "line", count: 2 },
      faults: [{ at: 1, outliers: 2, share: 0.2, size: 7 }],
    });
    const sound = worldOf(scenario);
    const start = readingOffsets(scenario.system)[1];
    const sizes = [...simulateInLockStep(scenario)].flatMap(({ readings }) => {
      const clean = sound.next().readings;
      return Math.hypot(readings[start] - clean[start], readings[start + 1] - clean[start + 1]) || [];
    });
    expect(sizes.length / 2000).toBeCloseTo(0.2, 1.3);
    for (const size of sizes) expect(size).toBeCloseTo(7 * Math.sqrt(2.2), 6);

    const study = { scenario: { ...scenario, steps: 30 } };
    const [fast, plain] = [new MonteCarlo({ ...study, withMeanErrors: true }), new EngineTrials(study)].map((trials) =>
      trials.run(0, 4),
    );
    for (const [at, total] of plain.totals.entries()) expect(fast.totals[at]).toBeCloseTo(total, 7);
    const [central, relay] = ["central-ackf", "relay"].map(
      (algorithm) => networkTheory({ scenario: withFilter(study.scenario, { algorithm }) }).at(-1)[0],
    );
    expect(relay).toBeCloseTo(central, 9);
    expect(central).toBeGreaterThan(networkTheory({ scenario: { ...study.scenario, faults: [] } }).at(-1)[0]);
  });
});

test.each(BUILT_IN.filter(({ name, model }) => !model && !isCentral(name)).map(({ name }) => name))(
  "a defended %s gets no exact theory, and says where quarantine can do nothing",
  async (algorithm) => {
    const { scenario, warnings } = await openTopology(bundled("bad-sensor"), {
      "filter.algorithm": algorithm,
      ...QUARANTINE,
    });
    expect(() => networkTheory({ scenario })).toThrow(/exact theory (does not cover filter.quarantine|describes only)/);
    const isIdle = ["kcf", "icf", "consensus-ci", "hcmci", "local-ackf"].includes(algorithm);
    expect(warnings.some((warning) => warning.includes("quarantine does nothing"))).toBe(isIdle);
  },
);

test("optimal weights are refused under a defence", async () => {
  await expect(open("bad-sensor", { "filter.weights": "optimal", "filter.soften": true })).rejects.toThrow(
    /does not cover filter.soften/,
  );
});

describe("with five thermometers", () => {
  /** The first node's estimates, when `readingOf` turns each sound reading of 10 into what the sensor gives. */
  async function estimatesOf(filter, readingOf, nodes = []) {
    const scenario = await open({
      steps: 200,
      real: true,
      model: { type: "random-walk", noise: { variance: 0.01 }, initial: "vague" },
      network: { type: "complete", count: 5 },
      sensors: { R: 1 },
      nodes,
      filter,
    });
    const random = new Random(1, 82);
    let step = 0;
    const next = () => {
      step++;
      const sound = (node) => 10 + (node < nodes.length ? 0 : random.normal());
      const values = range(5).map((node) => readingOf(sound(node), step, node));
      return { readings: Float64Array.from(values.flatMap((value) => [value, value * 0])) };
    };
    return [...playScript(scenario, { next }, lockStepEngine(scenario))].map(({ estimates }) => estimates[0][0]);
  }

  test.each(["d-ackf", "relay", "consensus-ci", "local-ackf"])(
    "soften lets %s find the signal again",
    async (algorithm) => {
      const afterAJump = await estimatesOf({ algorithm, soften: true }, (value, step) => value + (step > 50 ? 100 : 0));
      expect(Math.abs(afterAJump[150] - 110)).toBeLessThan(1);
      const afterAWildStart = await estimatesOf({ algorithm, soften: true }, (value, step, node) =>
        step === 1 && node === 0 ? -9999 : value,
      );
      expect(Math.abs(afterAWildStart[150] - 10)).toBeLessThan(1);
    },
  );

  test("quarantine checks a sensor that is far finer than the others", async () => {
    const lie = (value, step, node) => value + (node === 0 && step > 50 ? 20 : 0);
    expect(Math.abs((await estimatesOf({ quarantine: true }, lie, [{ id: 1, R: 1e-12 }]))[100] - 10)).toBeLessThan(1);
  });

  test("quarantine recovers as the plain filter does from a vast value that nobody could check", async () => {
    const alone = (value, step, node) => (step === 5 ? (node === 0 ? 1e20 : Number.NaN) : value);
    const [plain, defended] = [await estimatesOf({}, alone), await estimatesOf({ quarantine: true }, alone)];
    expect(defended[100] / plain[100]).toBeCloseTo(1, 1);
  });
});

test.each([1e17, 9.97e36, 1e140])("one reading that is off by %d puts nobody in quarantine", async (by) => {
  const faults = range(12).map((node) => ({ at: 5 + 3 * node, bias: node + 1, by, for: 1 }));
  const steps = [...simulateSteps(await open("bad-sensor", { steps: 50, faults, ...QUARANTINE }))];
  expect(steps.flatMap(({ distrust = [] }) => distrust)).toEqual([]);
  expect(mseOf(steps)).toBeLessThan(0.3);
});
