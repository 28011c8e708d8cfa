import { FIELD_ALGORITHMS } from "@dackf/algorithms";
import { Diagnostician, lockStepEngine, playScript, Smoother, simulateInLockStep } from "@dackf/analysis";
import { simulatedWorld } from "@dackf/estimation";
import { simulateSteps, squaredError } from "@dackf/protocol";
import { loadPlugin } from "@dackf/runtime";
import { defineTopology, loadTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { largestGap } from "../../../test/support/estimates.ts";
import { MIXED, SQUARE, trackingTopology, VAGUE } from "../../../test/support/ranges.ts";
import { EngineTrials } from "../src/trials/engine-trials.ts";
import { suitsTangentEngine, tangentEngine } from "../src/trials/tangent-engine.ts";

const scenarioOf = async (keys, algorithm) =>
  (await defineTopology(trackingTopology(keys), { "filter.algorithm": algorithm })).scenario;
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;
const EVERY_NODE = SQUARE.map((_, node) => node + 1);

/** The position's MSE over the last 20 steps of two trials. */
async function settledError(keys, algorithm) {
  const scenario = await scenarioOf(keys, algorithm);
  const steps = [0, 1].flatMap((trial) =>
    [...simulateInLockStep(scenario, simulatedWorld(scenario.system, 1, trial))].slice(-20),
  );
  return mean(steps.flatMap(({ truth, estimates }) => estimates.map((estimate) => squaredError(truth, estimate, 0))));
}

describe("from a vague start, a network settles as one that was told the start does", () => {
  const line = {
    places: [0, 10, 20, 30, 40].map((x) => [x, 0]).concat([[40, 15]]),
    network: { type: "line", count: 6 },
  };
  const cases = {
    "outside, where every second node has a mirror image": { at: [60, -40] },
    "where only the last nodes of a line can tell its sides apart": { ...line, at: [20, -25] },
    "after a restart": { at: [60, -40], faults: [{ at: 15, kill: 2, for: 10 }] },
  };
  test.each(Object.keys(cases).flatMap((name) => FIELD_ALGORITHMS.map((algorithm) => [name, algorithm])))(
    "%s: %s",
    async (name, algorithm) => {
      expect(await settledError({ ...cases[name], ...VAGUE }, algorithm)).toBeLessThan(
        3 * (await settledError(cases[name], algorithm)),
      );
    },
  );

  test.each([
    ["50 times the sensors' spread away", { at: [-300, 400], steps: 80 }],
    ["far from the origin", { places: SQUARE.map(([x, y]) => [x + 5e5, y + 4e6]), at: [5e5 + 50, 4e6] }],
    ["by bearings alone", { sensors: { type: "bearing", R: 1e-4 }, at: [50, -20] }],
    ["by a mix, and by cubature", { own: MIXED, at: [35, 25], filter: { linearise: "cubature" } }],
    ["beside linear sensors", { own: [{}, {}, { type: "linear", R: 25 }, { type: "none" }], at: [35, 25], steps: 80 }],
    [
      "among outliers",
      { at: [60, -40], faults: [{ at: 1, outliers: EVERY_NODE, share: 0.1, size: 50 }], filter: { soften: true } },
    ],
    [
      "with a liar",
      {
        network: { type: "complete", count: 8 },
        faults: [{ at: 1, bias: 2, by: 5 }],
        filter: { quarantine: true },
        steps: 30,
      },
    ],
    ["with a user's sensors of speed", { own: [{}, {}, { type: "doppler" }], at: [35, 25] }],
  ])("%s", async (_, keys) => {
    await loadPlugin("examples/doppler.mjs");
    expect(await settledError({ ...keys, ...VAGUE })).toBeLessThan(3 * (await settledError(keys)));
  });
});

test("the search finds a target again after a long gap, and after a jump that the model rules out", async () => {
  const gap = { steps: 600, faults: [{ at: 20, silent: EVERY_NODE, for: 540 }], ...VAGUE };
  expect(await settledError(gap)).toBeLessThan(3 * (await settledError({ ...gap, faults: [] })));

  // Across the line of three sensors, so that their own node's readings do not change at all.
  const leap = (input) => [
    { at: 20, model: { input: [input, 0] } },
    { at: 21, model: { input: [0, 0] } },
  ];
  const jump = { at: [10, 30], steps: 80, filter: { soften: true, quarantine: true }, changes: leap("-60j") };
  const assumed = { model: { initial: "vague", input: [0, 0] } };
  expect(await settledError({ ...jump, assumed })).toBeLessThan(3 * (await settledError(jump)));
});

test.each(["extended", "cubature"])(
  "the relay stays honest as it linearises its window again, by %s, under loss",
  async (linearise) => {
    const keys = {
      own: MIXED,
      steps: 24,
      network: { type: "line", count: 8 },
      faults: [{ at: 1, loss: 0.2 }],
      filter: { linearise },
    };
    const { nees } = new EngineTrials({ scenario: await scenarioOf(keys, "relay") }).run(0, 40);
    const stderr = Math.sqrt((mean(nees.map((value) => value * value)) - mean(nees) ** 2) / nees.length);
    expect(stderr).toBeLessThan(0.1);
    expect(Math.abs(mean(nees) - 1)).toBeLessThan(3 * stderr);
  },
);

test("once every reading has arrived, the relay's window is the central extended filter's", async () => {
  const keys = { own: MIXED, filter: { rounds: 3 }, steps: 20 };
  const [relay, central] = await Promise.all(
    ["relay", "central-ackf"].map(async (name) =>
      [...simulateInLockStep(await scenarioOf(keys, name))].map(({ estimates }) => estimates),
    ),
  );
  expect(largestGap(central, relay)).toBeLessThan(1e-10);
});

describe("Monte Carlo's short cut", () => {
  const keys = {
    own: [...MIXED, { type: "none" }, { maxRange: 11 }],
    steps: 30,
    changes: [
      {
        at: 10,
        model: {
          F: [
            [1, "0.1+0.02j"],
            [0, 1],
          ],
          input: [0, 0.1],
        },
        nodes: [{ id: 1, R: 1 }],
      },
    ],
    assumed: { nodes: [{ id: 3, position: [20, 0.5] }] },
    faults: [
      { at: 5, stick: 2, for: 3 },
      { at: 8, silent: 1, for: 3 },
    ],
    filter: { rounds: 2, weights: "metropolis" },
  };

  test.each(["d-ackf", "d-ackf-information", "central-ackf", "local-ackf"])(
    "gives the engine's beliefs and traffic for %s",
    async (algorithm) => {
      const scenario = await scenarioOf(keys, algorithm);
      expect(suitsTangentEngine(scenario)).toBe(true);
      const [general, quick] = [lockStepEngine, tangentEngine].map((engineOf) => {
        const [beliefs, load] = [[], [0, 0]];
        const engine = engineOf(scenario, {
          onBelief: (_, { estimate, covariance }) => beliefs.push([...estimate, ...covariance]),
          onInbox: (links, numbers) => load.splice(0, 2, load[0] + links, load[1] + numbers),
        });
        for (const trial of [0, 1]) Array.from(playScript(scenario, simulatedWorld(scenario.system, 1, trial), engine));
        return [beliefs, load];
      });
      expect(largestGap(general, quick)).toBeLessThan(1e-9);
    },
  );

  test.each([
    { filter: { algorithm: "d-ckf" } },
    { filter: { algorithm: "kcf" } },
    { filter: { soften: true } },
    { filter: { linearise: "cubature" } },
    { faults: [{ at: 3, loss: 0.1 }] },
    { own: [{}, { type: "linear" }] },
    { correlations: [{ between: [1, 2], R: 0.001 }] },
    { own: [{ R: 1e-12 }] },
    {
      changes: [
        {
          at: 2,
          model: {
            F: [
              [1, 0.1],
              [0, 0.99],
            ],
          },
        },
      ],
    },
    VAGUE,
  ])("leaves %j to the engine", async (other) => {
    expect(suitsTangentEngine(await scenarioOf(other))).toBe(false);
  });
});

test.each([{}, VAGUE])(
  "the smoother beats the central filter on nonlinear sensors with gaps, and knows its error: %j",
  async (start) => {
    const scenario = await scenarioOf(
      { own: MIXED, steps: 1000, faults: [{ at: 50, silent: EVERY_NODE, for: 10 }], ...start },
      "central-ackf",
    );
    const steps = [...simulateInLockStep(scenario)];
    const smoother = new Smoother(scenario);
    for (const { readings } of steps) smoother.add(readings);
    const smoothedAt = smoother.finish();
    const errors = steps.map(({ step, truth }) => squaredError(truth, smoothedAt(step).estimate, 0));
    expect(mean(errors)).toBeLessThan(
      0.5 * mean(steps.map(({ truth, estimates }) => squaredError(truth, estimates[0], 0))),
    );
    const ratio = mean(
      errors.map((error, at) => error / (smoothedAt(at + 1).variances[0] + smoothedAt(at + 1).variances[1])),
    );
    expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(1.5));
  },
);

test.each([
  ["the sensors take turns", (step, node) => step % 8 === node],
  ["two sensors leave a mirror image at first", (step, node) => step > 14 || node < 2],
])("the smoother owes nothing to a slow search's wrong guesses, when %s", async (_, reads) => {
  const scenario = await scenarioOf({ ...VAGUE, at: [30, -15], steps: 100 }, "central-ackf");
  const ratios = [0, 1, 2, 3, 4].flatMap((trial) => {
    const steps = [...simulateInLockStep(scenario, simulatedWorld(scenario.system, 1, trial))];
    const smoother = new Smoother(scenario);
    for (const { step, readings } of steps)
      smoother.add(readings.map((value, at) => (reads(step, at >> 1) ? value : NaN)));
    const smoothedAt = smoother.finish();
    return steps.map(({ step, truth }) => {
      const { estimate, variances } = smoothedAt(step);
      expect(variances[0] + variances[1]).toBeLessThan(0.5);
      return squaredError(truth, estimate, 0) / (variances[0] + variances[1]);
    });
  });
  expect(Math.abs(Math.log(mean(ratios)))).toBeLessThan(Math.log(2));
});

test("quarantine and the diagnosis leave sound sensors alone while a fast target passes from one to the next", async () => {
  const distrusted = async (faults) => {
    const { scenario } = await loadTopology("topologies/tracking.yaml", {
      steps: 800,
      faults,
      "filter.quarantine": true,
    });
    const [counts, diagnostician] = [scenario.nodes.map(() => 0), new Diagnostician(scenario)];
    for (const { step, readings, distrust = [] } of simulateSteps(scenario)) {
      diagnostician.add(step, readings);
      for (const [, sensor] of distrust) counts[sensor]++;
    }
    return { counts, suspects: new Set(diagnostician.diagnosis().findings.map(({ node }) => node)) };
  };
  const [sound, biased] = [await distrusted([]), await distrusted([{ at: 100, bias: 12, by: 7 }])];
  expect(sound.counts.reduce((total, count) => total + count)).toBeLessThan(100);
  expect(biased.counts[11]).toBeGreaterThan(2000);
  expect([sound.suspects, biased.suspects]).toEqual([new Set(), new Set(["12"])]);
});
