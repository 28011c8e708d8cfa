import { Smoother } from "@dackf/analysis";
import {
  affine,
  believedModel,
  dualCovariance,
  dualSystem,
  Random,
  range,
  sensorFromDual,
  simulatedWorld,
} from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { randomSystem, scenarioOf } from "../../../test/support/random-scenario.ts";

function smoothed(scenario, history) {
  const smoother = new Smoother(scenario);
  for (const readings of history) smoother.add(readings);
  const at = smoother.finish();
  return history.map((_, before) => at(before + 1));
}

/** Writes every state and reading as a map of one vector of unit normals, and conditions on all readings at once. */
function byBruteForce(system, history) {
  const dual = dualSystem(system);
  const n = dual.mean.length;
  const model = believedModel(system, { widelyLinear: true, crossTerms: true });
  const width = n * (history.length + 1);
  const placed = ({ factor, rank }, step) =>
    new Matrix(
      range(n).map((row) =>
        range(width).map((col) => (col >= step * n && col < step * n + rank ? factor[row * rank + col - step * n] : 0)),
      ),
    );
  let [mean, map] = [dual.mean, placed(dual.spread, 0)];
  const rows = [];
  const states = history.map((readings, before) => {
    const { transition, input, drive } = dual.dynamicsAt(before + 1);
    [mean, map] = [
      affine(transition, mean, input),
      Matrix.from1DArray(n, n, transition)
        .mmul(map)
        .add(placed(drive, before + 1)),
    ];
    const { observation, offset } = dual.sensorsAt(before + 1);
    const { R, U } = sensorFromDual(model.sensorAt(before + 1));
    const [seen, expected, noise] = [
      Matrix.from1DArray(readings.length, n, observation).mmul(map),
      affine(observation, mean, offset),
      dualCovariance(R, U),
    ];
    for (const row of range(readings.length).filter((at) => !Number.isNaN(readings[at])))
      rows.push({
        before,
        row,
        noise: noise.subarray(row * readings.length),
        map: seen.getRow(row),
        miss: readings[row] - expected[row],
      });
    return { mean, map };
  });
  const Y = new Matrix(rows.map((each) => each.map));
  const S = Y.mmul(Y.transpose()).add(rows.map((a) => rows.map((b) => (a.before === b.before ? a.noise[b.row] : 0))));
  return states.map((state) => {
    const cross = state.map.mmul(Y.transpose());
    const gain = solve(S, cross.transpose()).transpose();
    const shift = gain.mmul(Matrix.columnVector(rows.map(({ miss }) => miss)));
    const P = state.map.mmul(state.map.transpose()).sub(gain.mmul(cross.transpose()));
    return { estimate: state.mean.map((value, at) => value + shift.get(at, 0)), variances: P.diag() };
  });
}

function expectBruteForce(scenario, random, digits = 8) {
  const world = simulatedWorld(scenario.system, 1);
  const history = range(scenario.steps).map(() => {
    const { readings } = world.next();
    for (let at = 0; at < readings.length; at += 2) if (random.uniform() < 0.3) readings.fill(Number.NaN, at, at + 2);
    return readings;
  });
  const flat = (steps) => steps.flatMap(({ estimate, variances }) => [...estimate, ...variances]);
  const expected = flat(byBruteForce(scenario.system, history));
  for (const [at, value] of flat(smoothed(scenario, history)).entries())
    expect(value).toBeCloseTo(expected[at], digits);
}

test.each(range(12))(
  "on random model %i, with gaps and a change, it is the estimate from all readings at once",
  (seed) => {
    const random = new Random(seed, 83);
    const shape = { sensors: 2, changesAt: 4 };
    const regular = randomSystem(new Random(seed, 84), shape);
    // The same seed gives the same sizes, so that these sensors fit a state whose noise and prior are singular.
    const { dynamics, initial } = randomSystem(new Random(seed, 84), { ...shape, singular: seed % 2 === 1 });
    expectBruteForce(scenarioOf({ ...regular, dynamics, initial }, [], { steps: 8 }), random);
  },
);

test.each([
  [
    "no noise at all, in a state that dies away",
    { type: "linear", F: 0.5, Q: 0, input: 1, initial: { covariance: 1 } },
    7,
  ],
  [
    "a known start",
    {
      type: "constant-velocity",
      noise: { variance: 1 },
      initial: {
        covariance: [
          [0, 0],
          [0, 0],
        ],
      },
    },
    8,
  ],
  ["a singular transition", { type: "ar", coefficients: [0.8, 0], noise: { variance: 1 } }, 8],
])("so it is with %s", async (_, model, digits) => {
  const sensors = { R: 1, ...(model.F && { H: 1 }) };
  const { scenario } = await defineTopology({ steps: 70, model, sensors, nodes: [{ id: 1 }] });
  expectBruteForce(scenario, new Random(1, 85), digits);
});

test("from a vague start with no noise, it fits a straight line", async () => {
  const model = { type: "constant-velocity", noise: { variance: 0 }, initial: "vague" };
  const { scenario } = await defineTopology({ steps: 3, real: true, model, sensors: { R: 1 }, nodes: [{ id: 1 }] });
  const [first] = smoothed(
    scenario,
    [1, 2, 6].map((value) => Float64Array.of(value, 0)),
  );
  const near = (values) => values.map((value) => expect.closeTo(value, 7));
  expect([[...first.estimate], [...first.variances]]).toEqual([near([0.5, 0, 2.5, 0]), near([5 / 6, 0, 0.5, 0])]);
});

test("a run that would not fit in memory is refused at once", async () => {
  const model = { type: "random-walk", size: 64, noise: { variance: 1 } };
  const { scenario } = await defineTopology({ steps: 20_000, model, sensors: { R: 1 }, nodes: [{ id: 1 }] });
  expect(() => new Smoother(scenario)).toThrow(/limited to 16131 steps/);
});
