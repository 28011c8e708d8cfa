import { networkTheory, Prediction, runLeague, simulateInLockStep } from "@dackf/analysis";
import { openTopology } from "@dackf/library/open-topology";
import { expect, test } from "vitest";
import { bundled } from "../../../test/support/resources.ts";
import { EngineTrials } from "../src/trials/engine-trials.ts";
import { MonteCarlo } from "../src/trials/monte-carlo.ts";
import { onThisThread } from "./on-this-thread.ts";

const open = async (overrides, name = "starter") =>
  (await openTopology(bundled(name), { steps: 30, faults: [], ...overrides })).scenario;
const BASE = {
  steps: 20,
  model: { type: "projectile", noise: { variance: 5, noncircularity: 0.8 } },
  network: { type: "ring", count: 4 },
  sensors: { R: 2, noncircularity: 0.7, phase: "pi" },
  nodes: [{ id: 2, R: 5 }],
};
const define = async (keys) => (await openTopology({ ...BASE, ...keys })).scenario;

test("a filter that assumes a model is the filter of that model", async () => {
  const { assumed, system } = await define({
    changes: [{ at: 5, model: { noise: { variance: 50, noncircularity: 0.8 } }, nodes: [{ id: 3, R: 9, offset: 1 }] }],
    assumed: {
      model: { noise: { noncircularity: 0 }, gravity: 0 },
      sensors: { R: 1, noncircularity: 0 },
      nodes: [{ id: 4, R: 3 }],
    },
  });
  const spelt = await define({
    model: { type: "projectile", gravity: 0, noise: { variance: 5 } },
    sensors: { R: 1 },
    nodes: [{ id: 4, R: 3 }],
    changes: [{ at: 5, model: { noise: { variance: 50 } }, nodes: [{ id: 3, offset: 1 }] }],
  });
  const at = (timeline, step) => timeline.findLast(({ from }) => from <= step).value;
  const matricesAt = ({ dynamics, sensors }, step) => [dynamics, ...sensors].map((timeline) => at(timeline, step));
  for (const step of [1, 5]) expect(matricesAt(assumed, step)).toEqual(matricesAt(spelt.system, step));
  expect(at(system.sensors[1], 1).R.re).toEqual([5]);
});

test("the world is as it was, and only the estimates differ", async () => {
  const [plain, wrong] = [await open({}), await open({ "assumed.sensors.R": 100 })].map((scenario) =>
    [...simulateInLockStep(scenario)].at(-1),
  );
  expect(wrong.readings).toEqual(plain.readings);
  expect(wrong.estimates).not.toEqual(plain.estimates);
});

test.each([
  { sensors: { R: 0.2 } },
  { model: { noise: { variance: 500, noncircularity: 0 } }, sensors: { noncircularity: 0, common: { R: 1 } } },
  { model: { dt: 0.06, gravity: 3, initial: { mean: [1, 15] } }, nodes: [{ id: 1, H: [[1.1, 0]], offset: "1+2j" }] },
])("under %j the linear description has the real filters' errors", async (assumed) => {
  for (const algorithm of ["d-ackf", "d-ckf", "central-ackf"]) {
    const study = {
      scenario: await define({
        assumed,
        filter: { algorithm },
        faults: [
          { at: 6, stick: 1, for: 3 },
          { at: 9, kill: 2, for: 3 },
        ],
      }),
    };
    const [fast, plain] = [new MonteCarlo({ ...study, withMeanErrors: true }), new EngineTrials(study)].map((trials) =>
      trials.run(0, 4),
    );
    for (const [at, total] of plain.totals.entries()) expect(fast.totals[at]).toBeCloseTo(total, 7);
  }
});

test("the right model is the best, and one that trusts its sensors too much is overconfident", async () => {
  const scenarios = await Promise.all(
    [0.1, 1, 10].map((factor) =>
      define({ nodes: [], filter: { algorithm: "central-ackf" }, assumed: { sensors: { R: 2 * factor } } }),
    ),
  );
  const [low, right, high] = scenarios.map((scenario) => networkTheory({ scenario }).at(-1)[0]);
  expect(right).toBeLessThan(Math.min(low, high));
  const scores = await runLeague(
    scenarios.map((scenario) => [[{ scenario }]]),
    2000,
    onThisThread,
  );
  expect(scores.map(([{ honesty }]) => honesty)).toEqual(["overconfident", "honest", "cautious"]);
});

test("the relay's covariance is not passed off as its error", async () => {
  const scenario = await define({ filter: { algorithm: "relay" }, assumed: { sensors: { R: 1 } } });
  expect(() => new Prediction({ scenario })).toThrow(/own covariance, which is not that of its error/);
});

test.each([
  [{ model: { type: "ar" } }, /assumed.model.type: .*own type, projectile/],
  [{ model: { coefficients: [1] } }, /assumed.model.coefficients: .*projectile has no coefficients/],
  [{ nodes: [{ id: 9, R: 1 }] }, /assumed.nodes\[1\].id/],
  [{ sensors: { R: -1 } }, /assumed.sensors.R: a variance cannot be negative/],
  [
    {
      sensors: {
        H: [
          [1, 0],
          [0, 1],
        ],
        R: [
          [1, 0],
          [0, 1],
        ],
      },
    },
    /node 1 reads 1 component, and its assumed sensor must have as many/,
  ],
  [
    {
      model: {
        Q: [
          [1e-9, 0],
          [0, 1e-9],
        ],
      },
    },
    /assumed, with model.noise: a pseudovariance cannot be larger/,
  ],
  [{ sensor: {} }, /sensors/],
])("%j is refused", async (assumed, message) => {
  await expect(define({ assumed })).rejects.toThrow(message);
});

test("an assumed key of a short form holds over a change of the matrices that it makes", async () => {
  const model = { type: "ar", coefficients: [0.9], noise: { variance: 1 } };
  const { assumed } = await define({
    model,
    changes: [{ at: 5, model: { F: 0.1, Q: 4, input: 3 } }],
    assumed: { model: { coefficients: [0.5], noise: { variance: 0.01 } } },
  });
  const { F, Q, input } = assumed.dynamics.at(-1).value;
  expect([F.re, Q.re, input.re]).toEqual([[0.5], [0.01], [3]]);
});

test("an assumed phase that a given U would ignore is refused", async () => {
  await expect(define({ sensors: { R: 1, U: 0.9 }, assumed: { sensors: { phase: "pi" } } })).rejects.toThrow(
    /assumed.sensors.phase: the file gives the pseudocovariance U itself/,
  );
});
