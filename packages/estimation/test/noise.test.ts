import {
  constant,
  dualCovariance,
  dualSystem,
  jointNoise,
  Random,
  range,
  simulatedWorld,
  uniformAt,
  valueAt,
  zeros,
} from "@dackf/estimation";
import fc from "fast-check";
import { expect, test } from "vitest";
import { randomMoments, randomSystem } from "../../../test/support/random-scenario.ts";

/** The largest gap between the samples' second moments and a covariance, in standard errors. */
function worstScore(samples, covariance) {
  const size = samples[0].length;
  const scores = range(size).flatMap((i) =>
    range(i + 1).map((j) => {
      const mean = samples.reduce((total, sample) => total + sample[i] * sample[j], 0) / samples.length;
      const variance = covariance[i * size + i] * covariance[j * size + j] + covariance[i * size + j] ** 2;
      return Math.abs(mean - covariance[i * size + j]) / Math.sqrt(variance / samples.length + 1e-24);
    }),
  );
  return Math.max(...scores);
}

const residual = (value, matrix, vector, shift) =>
  value.map((entry, row) =>
    vector.reduce((rest, x, col) => rest - matrix[row * vector.length + col] * x, entry - shift[row]),
  );

test.each([{}, { singular: true }, { common: true }])(
  "drawn noise has the stated covariance and pseudocovariance, on %o",
  (shape) => {
    const property = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      let system = randomSystem(random, { sensors: shape.common ? 1 : 3, ...shape });
      if (shape.common) {
        const [R, U] = randomMoments(random, valueAt(system.sensors[0], 1).H.rows, 1);
        system = { ...system, sensors: range(3).map(() => system.sensors[0]), common: constant({ R, U }) };
      }
      const world = simulatedWorld(system, seed);
      const moments = range(8000).map(() => world.next());
      const { transition, input } = dualSystem(system).dynamicsAt(1);
      const { observation, offset } = dualSystem(system).sensorsAt(1);
      const { Q, P } = valueAt(system.dynamics, 1);
      const { R, U } = jointNoise(system, 1, { crossTerms: true });
      const sensorNoise = moments.map(({ truth, readings }) => residual(readings, observation, truth, offset));
      const stateNoise = moments.slice(1).map(({ truth }, at) => residual(truth, transition, moments[at].truth, input));

      expect(worstScore(sensorNoise, dualCovariance(R, U))).toBeLessThan(4.5);
      expect(worstScore(stateNoise, dualCovariance(Q, P))).toBeLessThan(4.5);
      expect(worstScore(sensorNoise, dualCovariance(R, zeros(R.rows, R.cols)))).toBeGreaterThan(4.5);
    });
    fc.assert(property, { seed: 1, numRuns: 4, endOnFailure: true });
  },
);

test("the true start is drawn from the prior", () => {
  const base = randomSystem(new Random(5), { sensors: 1 });
  const n = base.initial.mean.rows;
  const still = {
    F: { ...zeros(n, n), re: range(n * n).map((at) => (at % (n + 1) === 0 ? 1 : 0)) },
    A: zeros(n, n),
    input: zeros(n, 1),
    Q: zeros(n, n),
    P: zeros(n, n),
  };
  const system = { ...base, dynamics: constant(still), initial: { ...base.initial, mean: zeros(n, 1) } };
  const starts = range(2000).map((trial) => simulatedWorld(system, 1, trial).next().truth);
  expect(worstScore(starts, dualCovariance(base.initial.covariance, base.initial.pseudocovariance))).toBeLessThan(4.5);
});

test("normals follow the bell curve, out into the tails", () => {
  const random = new Random(1);
  const draws = Float64Array.from({ length: 2_000_000 }, () => random.normal());
  const tails = [
    [0, 0.5],
    [0.5, 0.3085375],
    [1, 0.1586553],
    [2, 0.0227501],
    [3, 0.0013499],
    [3.8, 0.00007235],
  ];
  for (const [x, share] of tails) {
    for (const sign of [1, -1]) {
      const count = draws.reduce((total, draw) => total + (sign * draw > x ? 1 : 0), 0);
      expect(Math.abs(count - share * draws.length) / Math.sqrt(share * (1 - share) * draws.length)).toBeLessThan(4);
    }
  }
});

test("adjacent seeds give unrelated streams", () => {
  const firsts = range(20_000).map((seed) => new Random(seed, 1, 0).normal());
  expect(
    worstScore(
      firsts.slice(1).map((value, at) => [value, firsts[at]]),
      [1, 0, 0, 1],
    ),
  ).toBeLessThan(4);
});

test("a seed keeps its meaning from release to release", () => {
  const random = new Random(1, 2, 3);
  expect([random.uniform(), random.normal(), uniformAt([1, 2 ** 40])]).toMatchInlineSnapshot(`
    [
      0.3828477739589289,
      -0.07008504700520632,
      0.6772704239701852,
    ]
  `);
});
