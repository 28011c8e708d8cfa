import { fitModel } from "@dackf/analysis";
import { valueAt } from "@dackf/estimation";
import { expect, test } from "vitest";
import { expectRecovered, fitTo, WIDELY_LINEAR } from "../../../test/support/fitting.ts";

test("it recovers a widely linear model with correlated noise from a recording with gaps, and prefers it on held-out steps", async () => {
  const result = await fitTo(WIDELY_LINEAR, 3600);
  expectRecovered(result);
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
      model: { type: "ar", coefficients: [1.2, -0.8], noise: { variance: 1 } },
      network: { type: "line", count: 2 },
      sensors: { R: 0.5 },
    },
    1800,
    { order: 2 },
  );
  expectRecovered(result);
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
