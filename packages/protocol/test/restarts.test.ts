import { lockStepEngine, networkTheory } from "@dackf/analysis";
import { ComplexFilter, catchUp, createFilter, Random, range } from "@dackf/estimation";
import { simulateSteps } from "@dackf/protocol";
import { defineTopology } from "@dackf/topology";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { largestGap } from "../../../test/support/estimates.ts";
import { randomSystem } from "../../../test/support/random-scenario.ts";
import { SquareRootCovariance } from "../../estimation/src/filters/square-root.ts";

/** How often a covariance is moved on, whether by one step or by many, or to compose two moves. */
function predictionsIn(work) {
  const spies = [vi.spyOn(SquareRootCovariance.prototype, "predict"), vi.spyOn(ComplexFilter.prototype, "move")];
  onTestFinished(() => vi.restoreAllMocks());
  work();
  const count = spies.reduce((total, spy) => total + spy.mock.calls.length, 0);
  vi.restoreAllMocks();
  return count;
}

async function churned(steps, filter, changesEvery = steps) {
  const { scenario } = await defineTopology({
    steps,
    model: { type: "ar", coefficients: [0.9], noise: { variance: 1 } },
    network: { type: "line", count: 2 },
    sensors: { R: 1 },
    filter,
    changes: range(steps / changesEvery).map((at) => ({ at: 1 + at * changesEvery, model: { F: 0.9 - (at % 3) / 9 } })),
    faults: range(steps / 10).map((at) => ({ at: 5 + 10 * at, kill: 1, for: 2 })),
  });
  return scenario;
}

const ENGINES = {
  "in-process": (scenario) => () => [...simulateSteps(scenario)],
  replay(scenario) {
    const records = [...simulateSteps(structuredClone(scenario))];
    return () => records.map(lockStepEngine(scenario));
  },
  theory: (scenario) => () => networkTheory({ scenario }),
};

describe.each(Object.keys(ENGINES))("under churn, four times the steps cost about four times as much: %s", (engine) => {
  test.each([
    ["dual", undefined],
    ["dual", 2],
    ["complex", 50],
  ])("in %s arithmetic, with changes every %s steps", async (arithmetic, changesEvery) => {
    const filter = { algorithm: "local-ackf", arithmetic };
    const scenarios = await Promise.all([300, 1200].map((steps) => churned(steps, filter, changesEvery)));
    const [short, long] = scenarios.map((scenario) => predictionsIn(ENGINES[engine](scenario)));
    expect(short).toBeGreaterThan(500);
    expect(long / short).toBeLessThan(4.5);
  });
});

const stateOf = (filter) => [...filter.estimate, ...filter.covariance()];

describe.each(["dual", "complex"])("a new filter, in %s arithmetic", (arithmetic) => {
  const caughtUp = (system, step, widelyLinear = true) => {
    const filter = createFilter(system, { widelyLinear }, arithmetic);
    catchUp(filter, 0, step);
    return filter;
  };

  test("reaches step 100,000,000 in a few dozen predictions", async () => {
    const { system } = await churned(10, {});
    expect(predictionsIn(() => caughtUp(system, 1e8))).toBeLessThan(60);
  });

  test("leaps to where single steps lead, with the same bits whatever the process did before", () => {
    for (const seed of range(12)) {
      const random = new Random(seed);
      const drawn = randomSystem(random, { sensors: 1, singular: seed % 3 === 0, changesAt: 2 });
      const dynamics = [1, 30, 30, 63, 66, 127].map((from, at) => ({ from, value: drawn.dynamics[at % 2].value }));
      const system = { ...drawn, dynamics };
      const widelyLinear = seed % 2 === 1;
      const stepped = createFilter(system, { widelyLinear }, arithmetic);
      const states = range(130).map((at) => {
        stepped.predict(at + 1);
        return stateOf(stepped);
      });
      for (const step of [64, 66, 130, 65, 127, 126]) {
        const state = stateOf(caughtUp(system, step, widelyLinear));
        expect(largestGap(states[step - 1], state)).toBeLessThan(1e-12);
        expect(stateOf(caughtUp(structuredClone(system), step, widelyLinear))).toEqual(state);
      }
    }
  });

  const diagonal = (a, b) => [
    [a, 0],
    [0, b],
  ];
  const restartedLate = async (model) =>
    (
      await defineTopology({
        steps: 3000,
        model: { type: "linear", F: diagonal(0.5, 2), ...model },
        nodes: [{ id: 1, H: [[1, 0]], R: 1 }],
        filter: { arithmetic },
        faults: [{ at: 1, kill: 1, for: 2998 }],
      })
    ).scenario;

  test("ends in the overflow error if F is unstable", async () => {
    const scenario = await restartedLate({ Q: diagonal(1, 1), initial: { covariance: diagonal(1, 1) } });
    const world = { next: () => ({ readings: Float64Array.of(1, 1) }) };
    expect(() => [...simulateSteps(scenario, world)]).toThrow(/filter of node 1 overflowed at step 2999/);
  });

  test("does not overflow in an unstable direction that nothing excites", async () => {
    const { system } = await restartedLate({ Q: diagonal(1, 0), initial: { covariance: diagonal(1, 0) } });
    const filter = caughtUp(system, 3000);
    expect(filter.isFinite()).toBe(true);
    expect(filter.covariance()[0]).toBeCloseTo(2 / 3, 12);
  });
});
