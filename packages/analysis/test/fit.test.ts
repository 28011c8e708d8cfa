import { fitModel } from "@dackf/analysis";
import { jointNoise, Random, range, simulatedWorld, valueAt } from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";
import { largestGap } from "../../../test/support/estimates.ts";

async function fitTo(topology, steps, options = { order: 1 }) {
  const { system, nodes } = (await defineTopology(topology)).scenario;
  const [world, random] = [simulatedWorld(system, 7), new Random(7)];
  const rows = range(steps).map(() => {
    const { readings } = world.next();
    for (let at = 0; at < readings.length; at += 2) if (random.uniform() < 0.15) readings.fill(Number.NaN, at, at + 2);
    return readings;
  });
  const ids = nodes.map(({ id }) => id);
  return {
    system,
    fit: fitModel({ steps, readingsAt: (step) => rows[step - 1] }, ids, system.sensors[0][0].value.H.rows, options),
  };
}

function expectRecovered({ system, fit }, tolerance) {
  const numbers = (one) => {
    const parts = [
      valueAt(one.dynamics, 1),
      ...one.sensors.map((sensor) => valueAt(sensor, 1)),
      jointNoise(one, 1, { crossTerms: true }),
    ];
    return parts.flatMap((part) =>
      Object.keys(part)
        .sort()
        .map((key) => [part[key].re, part[key].im]),
    );
  };
  expect(largestGap(numbers(system), numbers(fit.system))).toBeLessThan(tolerance);
}

// The H average to 1, and the B and offsets to 0, as a fit's do.
const WIDELY_LINEAR = {
  model: { type: "linear", F: "0.75+0.3j", A: "0.1-0.1j", input: "0.5j", Q: 1, P: 0.6, initial: { covariance: 1 } },
  nodes: [
    { id: 1, H: "1.3+0.2j", B: 0.3, offset: 2, R: 0.5, U: "0.3j" },
    { id: 2, H: "0.8-0.5j", B: "-0.3+0.2j", offset: "-2+1j", R: 0.8, U: -0.5 },
    { id: 3, H: "0.9+0.3j", B: "-0.2j", offset: "-1j", R: 0.4 },
  ],
  correlations: [{ between: [1, 2], R: "0.2+0.15j", U: -0.15 }],
};

test("it recovers a widely linear model with correlated noise from a recording with gaps, and prefers it on held-out steps", async () => {
  const result = await fitTo(WIDELY_LINEAR, 3600);
  expectRecovered(result, 0.06);
  const { scores, gainFromWidelyLinear, gainFromCorrelation } = result.fit;
  expect(scores.toSorted((a, b) => b.heldOut - a.heldOut)[0]).toMatchObject({
    widelyLinear: true,
    correlated: true,
    converged: true,
  });
  for (const { mean, stderr } of [gainFromWidelyLinear, gainFromCorrelation]) expect(mean).toBeGreaterThan(2 * stderr);
});

test("it recovers a second-order model, and finds no gain where the noise is proper and independent", async () => {
  const result = await fitTo(
    {
      model: { type: "ar", coefficients: [1.2, -0.8], noise: { variance: 2 } },
      network: { type: "line", count: 2 },
      sensors: { R: 0.5 },
    },
    1800,
    { order: 2 },
  );
  expectRecovered(result, 0.12);
  for (const { mean, stderr } of [result.fit.gainFromWidelyLinear, result.fit.gainFromCorrelation])
    expect(mean).toBeLessThan(2 * stderr);
});

test("real readings get a real model, in any units", async () => {
  const model = { type: "linear", F: 0.9, Q: 1e-12, P: 1e-12, initial: { covariance: 1e-12, pseudocovariance: 1e-12 } };
  const { fit } = await fitTo(
    { model, network: { type: "line", count: 3 }, sensors: { H: 1, offset: 1e-3, R: 1e-12, U: 1e-12 } },
    1500,
  );
  const { F, Q, P } = valueAt(fit.system.dynamics, 1);
  expect(fit).toMatchObject({ isReal: true, scores: [{ correlated: true }, { correlated: false }] });
  expect([F.re[0], Q.re[0] / 1e-12, P.re[0] / Q.re[0], fit.system.initial.mean.re[0] / 1e-3]).toEqual([
    expect.closeTo(0.9, 1),
    expect.closeTo(1, 0),
    1,
    expect.closeTo(1, 2),
  ]);
});

test("it refuses what it cannot learn from", () => {
  const fit = (steps, row, options) => () =>
    fitModel({ steps, readingsAt: (step) => Float64Array.from(row(step)) }, ["a", "b"], 1, { order: 1, ...options });
  expect(fit(100, (step) => [step, 1, 5, 5])).toThrow("node b always reads the same");
  expect(fit(100, (step) => [step, 1, Number.NaN, Number.NaN])).toThrow("node b has 0 readings");
  expect(fit(12, (step) => [step, 1, step, 2])).toThrow("too few to train on");
  expect(fit(1e7, () => [])).toThrow("would take too long");
  expect(fit(100, () => [], { order: 99 })).toThrow("the limit is 16");
});
