import { fitModel } from "@dackf/analysis";
import { jointNoise, Random, range, simulatedWorld, valueAt } from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { expect } from "vitest";
import { largestGap } from "./estimates.ts";

export async function fitTo(topology, steps, options = { order: 1 }) {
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
    steps,
    fit: fitModel({ steps, readingsAt: (step) => rows[step - 1] }, ids, system.sensors[0][0].value.H.rows, options),
  };
}

/** With noises of about 1, the worst of some 50 parameters is off by up to five standard errors of 1/√steps. */
export function expectRecovered({ system, fit, steps }) {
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
  expect(largestGap(numbers(system), numbers(fit.system))).toBeLessThan(5 / Math.sqrt(steps));
}

// The H average to 1, and the B and offsets to 0, as a fit's do.
export const WIDELY_LINEAR = {
  model: { type: "linear", F: "0.75+0.3j", A: "0.1-0.1j", input: "0.5j", Q: 1, P: 0.6, initial: { covariance: 1 } },
  nodes: [
    { id: 1, H: "1.3+0.2j", B: 0.3, offset: 2, R: 0.5, U: "0.3j" },
    { id: 2, H: "0.8-0.5j", B: "-0.3+0.2j", offset: "-2+1j", R: 0.8, U: -0.5 },
    { id: 3, H: "0.9+0.3j", B: "-0.2j", offset: "-1j", R: 0.4 },
  ],
  correlations: [{ between: [1, 2], R: "0.2+0.15j", U: -0.15 }],
};
