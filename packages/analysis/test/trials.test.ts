import { PAPER_ALGORITHMS } from "@dackf/algorithms";
import { FitTest, observedConditions, runTrials, ScriptedHistory } from "@dackf/analysis";
import { Random, range, SCALAR_WEIGHT_RULES, sensorSize, simulatedWorld, stateSize } from "@dackf/estimation";
import { withFilter } from "@dackf/library/with-filter";
import { simulateSteps } from "@dackf/protocol";
import { defineTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { randomFaults } from "../../../test/simulation/storm.ts";
import { StormyNetwork } from "../../../test/simulation/stormy-network.ts";
import { largestGap } from "../../../test/support/estimates.ts";
import { smallTopology } from "../../../test/support/live-cluster.ts";
import { randomLinks, randomSystem, scenarioOf } from "../../../test/support/random-scenario.ts";
import { ErrorRecursion } from "../src/linear/error-recursion.ts";
import { firstWordOf, plainKernels, STREAM_STRIDE, STREAM_WORDS } from "../src/linear/kernels.ts";
import { ProgramBuilder } from "../src/linear/program.ts";
import { Workspace } from "../src/linear/workspace.ts";
import { TrialSet } from "../src/trials/trial-set.ts";
import { trialStep } from "../src/trials/trial-step.ts";
import { onThisThread } from "./on-this-thread.ts";

function randomScenario(seed, { faulty = true, badSensors = false, steps = 16 } = {}) {
  const random = new Random(seed);
  const links = randomLinks(random, 4);
  const algorithm = PAPER_ALGORITHMS[seed % PAPER_ALGORITHMS.length];
  const system = randomSystem(random, {
    sensors: 4,
    changesAt: 7,
    singular: seed % 5 === 0 && algorithm !== "d-ackf-information",
  });
  const bad = [
    { at: 1 + random.below(6), kind: "stick", node: 1 },
    { at: 4, kind: "bias", node: 2, by: range(2 * sensorSize(system, 2)).map((at) => at + 1) },
    { at: 12, kind: "repair", node: 1 },
  ];
  const faults = [...(faulty ? randomFaults(random, 4, links, 14) : []), ...(badSensors ? bad : [])].sort(
    (a, b) => a.at - b.at,
  );
  return scenarioOf(system, links, {
    seed,
    steps,
    faults,
    filter: { algorithm, weights: SCALAR_WEIGHT_RULES[seed % 4], rounds: 1 + random.below(2) },
  });
}

/** The largest gap between the fast path's estimates and those in the records, which are of trial `trial`. */
function gapToMachines(scenario, records, trial, conditionsOf) {
  const recursion = new ErrorRecursion(scenario);
  const set = new TrialSet(recursion.start(), stateSize(scenario.system), {
    seed: scenario.seed,
    first: 0,
    count: trial + 1,
  });
  return Math.max(
    ...records.map((record) => {
      const step = recursion.next(conditionsOf(record));
      set.advance({ ...step, readouts: [] });
      const valueAt = (row) => set.states[trial >> 4][16 * row + (trial % 16)];
      const estimates = step.errorRows.map(
        (row) => row && range(record.truth.length).map((at) => valueAt(1 + at) - valueAt(row + at)),
      );
      return largestGap(record.estimates, estimates);
    }),
  );
}

function gapUnderScript(scenario) {
  const history = new ScriptedHistory({ scenario });
  return gapToMachines(
    scenario,
    [...simulateSteps(scenario, simulatedWorld(scenario.system, scenario.seed, 19))],
    19,
    () => history.next(),
  );
}

describe("the fast path gives the node machines' estimates on the same noise", () => {
  test("for every algorithm, under scripted faults and bad sensors", () => {
    for (const seed of range(42))
      expect(gapUnderScript(randomScenario(seed, { badSensors: seed % 2 === 0 })), `seed ${seed}`).toBeLessThan(1e-8);
  });

  test("under optimal weights, as the alarm spreads and ends", () => {
    for (const seed of [1, 2, 7, 8])
      expect(
        gapUnderScript(withFilter(randomScenario(seed, { steps: 60 }), { weights: "optimal" })),
        `seed ${seed}`,
      ).toBeLessThan(1e-7);
  });

  test("under the real failures of a storm, with nodes that died before they reported", () => {
    for (const seed of range(14).filter((one) => one % 7 < 4)) {
      const scenario = randomScenario(seed, { faulty: false, steps: 30 });
      const network = new StormyNetwork(scenario, new Random(seed), {});
      network.weather = {
        loss: 0.05,
        duplication: 0,
        delay: 0.3,
        crash: 0.02,
        freeze: 0.1,
        brokenLink: 0,
        partition: 0,
        clockCrash: 0,
      };
      while (network.records.length < 30) network.weatherStep();
      expect(gapToMachines(scenario, network.records, 0, observedConditions), `seed ${seed}`).toBeLessThan(1e-8);
    }
  });
});

test("the SIMD kernels give the bits of the plain ones", () => {
  const scenario = randomScenario(7);
  const [fast, plain] = [new Workspace(), new Workspace(plainKernels)].map((workspace) => {
    const [recursion, history] = [new ErrorRecursion(scenario), new ScriptedHistory({ scenario })];
    const size = stateSize(scenario.system);
    const set = new TrialSet(recursion.start(), size, { seed: 1, first: 0, count: 32 }, workspace);
    for (const _ of range(10)) set.advance(trialStep(recursion.next(history.next()), size, { withMeanErrors: true }));
    return [set.squares, set.means];
  });
  expect(Math.min(...fast[0])).toBeGreaterThan(0);
  expect(fast).toEqual(plain);
});

test("normals drawn sixteen streams at a time are those drawn one by one, the far tail included", () => {
  const [workspace, rows] = [new Workspace(), 2000];
  workspace.load([new ProgramBuilder(0, rows).finish(0)]);
  const randoms = range(16).map((lane) => new Random(lane));
  const streams = new Int32Array(STREAM_WORDS);
  for (const [lane, random] of randoms.entries()) random.saveTo(streams, firstWordOf(lane), STREAM_STRIDE);
  workspace.drawNormals(streams, 0, 7);
  workspace.drawNormals(streams, 7, rows - 7);
  const drawn = workspace.numbers.slice(0, 16 * rows);
  expect(drawn).toEqual(drawn.map((_, at) => randoms[at % 16].normal()));
  expect(Math.max(...drawn)).toBeGreaterThan(3.66);
});

test.each([false, true])(
  "trials agree with the theory within their standard errors, and the mean error with zero (faults: %s)",
  async (faulty) => {
    const scenarios = range(21).map((seed) => randomScenario(seed + 100, { faulty }));
    const outcomes = await runTrials(
      scenarios.map((scenario) => [{ scenario }]),
      2000,
      onThisThread,
    );
    const score = ({ mean, stderr }, expected) => (mean - expected) / (stderr + 1e-12);
    const mseScores = outcomes.flatMap(({ mse, theory }) =>
      mse.flatMap((step, at) => step?.map((measured, c) => score(measured, theory[at][c])) ?? []),
    );
    // The strictly linear filters ignore A and B, so they are biased.
    const meanScores = outcomes
      .filter(({ scenario }) => scenario.filter.algorithm.includes("ackf"))
      .flatMap(({ meanError }) => meanError.flatMap((step) => step?.map((measured) => score(measured, 0)) ?? []));
    for (const scores of [mseScores, meanScores]) {
      expect(Math.max(...scores.map(Math.abs))).toBeLessThan(4.5);
      expect(Math.sqrt(scores.reduce((total, value) => total + value * value, 0) / scores.length)).toBeCloseTo(
        0.95,
        0.5,
      );
    }
  },
);

describe("the verdict", () => {
  async function verdictOf(more) {
    const { scenario } = await defineTopology(
      smallTopology({ steps: 100, network: { type: "line", count: 3 }, ...more }),
    );
    const fit = new FitTest(scenario);
    for (const record of simulateSteps(scenario)) fit.add(record);
    return fit.verdict();
  }

  test("accepts about 95% of correct runs, over 200 seeds", async () => {
    const outcomes = [];
    for (const seed of range(200))
      outcomes.push((await verdictOf({ seed, faults: [{ at: 30, kill: 2, for: 20 }] })).outcome);
    expect(outcomes).not.toContain("cannot-tell");
    // Two and a half standard deviations of a binomial count, either side of 190.
    expect(Math.abs(outcomes.filter((outcome) => outcome === "fits").length - 190)).toBeLessThanOrEqual(7);
  });

  test("names rounding when the state outgrows a double's digits, and judges nothing when no error is expected", async () => {
    const model = { type: "linear", F: 1.3, Q: 1, initial: { covariance: 1 } };
    expect(await verdictOf({ steps: 200, model, sensors: { H: 1, R: 1 } })).toMatchObject({
      outcome: "too-large",
      caveat: "rounding",
    });
    expect(await verdictOf({ steps: 30, model, sensors: { H: 1, R: 0 } })).toMatchObject({
      outcome: "cannot-tell",
      caveat: "no-error",
    });
  });

  test("rejects errors that are too small to be true", async () => {
    const { scenario } = await defineTopology(smallTopology({ steps: 100 }));
    const fit = new FitTest(scenario);
    for (const record of simulateSteps(scenario))
      fit.add({ ...record, estimates: record.estimates.map(() => record.truth) });
    expect(fit.verdict()).toMatchObject({ outcome: "too-small", ratio: 0 });
  });

  test("rejects a run with a large bias, and cannot tell from a short or a slow one", async () => {
    expect(await verdictOf({ faults: [{ at: 10, bias: 1, by: 10 }] })).toMatchObject({
      outcome: "too-large",
      level: 0.95,
    });
    expect((await verdictOf({ steps: 8 })).outcome).toBe("cannot-tell");
    expect(
      (await verdictOf({ model: { type: "random-walk", noise: { variance: 0 }, initial: { covariance: 0.001 } } }))
        .outcome,
    ).toBe("cannot-tell");
  });
});
