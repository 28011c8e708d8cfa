// The paper's remarks, and the invariances that any correct filter has, on random models.
import {
  constant,
  Random,
  RandomPurpose,
  range,
  readingOffsets,
  SCALAR_WEIGHT_RULES,
  scaled,
  simulatedWorld,
  sum,
  valueAt,
} from "@dackf/estimation";
import fc from "fast-check";
import { expect, test } from "vitest";
import { estimatesOf, largestGap } from "../../../test/support/estimates.ts";
import {
  completeLinks,
  randomLinks,
  randomMoments,
  randomSystem,
  scenarioOf,
} from "../../../test/support/random-scenario.ts";

/** Gives the check a random network, and a way to run variants of it on the same readings, a fifth of them missing. */
function forRandomNetworks(shape, check, numRuns = 25) {
  const property = fc.property(fc.nat(), (seed) => {
    const random = new Random(seed, RandomPurpose.simulation);
    const sensors = 2 + random.below(4);
    const system = randomSystem(random, { sensors, changesAt: 6, ...shape });
    const links = randomLinks(random, sensors);
    const filter = { weights: SCALAR_WEIGHT_RULES[random.below(4)], rounds: 1 + random.below(2) };
    const run = (variant, { distort = () => {}, ...changes } = {}) => {
      const world = simulatedWorld(system, seed);
      const gaps = new Random(seed);
      const next = () => {
        const worldStep = world.next();
        for (let at = 0; at < worldStep.readings.length; at += 2)
          if (gaps.uniform() < 0.2) worldStep.readings.fill(Number.NaN, at, at + 2);
        distort(worldStep.readings);
        return worldStep;
      };
      return estimatesOf(scenarioOf(system, links, { filter: { ...filter, ...variant }, ...changes }), { next });
    };
    check({ run, system, random });
  });
  fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
}

test.each(["d-ackf", "d-ackf-information", "d-ckf", "diffusion-kf"])(
  "the dual and complex forms of %s agree",
  (algorithm) => {
    forRandomNetworks(
      {},
      ({ run }) => expect(largestGap(run({ algorithm }), run({ algorithm, arithmetic: "complex" }))).toBeLessThan(1e-9),
      10,
    );
  },
);

test("they agree on singular sensor noise, where the answer is the pseudo-inverse's", () => {
  forRandomNetworks({ singular: true }, ({ run, system, random }) => {
    // With state noise of full rank, the complex form has no rounding in M to mistake for uncertainty.
    const [Q, P] = randomMoments(random, system.initial.mean.rows, 12);
    const driven = { system: { ...system, dynamics: constant({ ...valueAt(system.dynamics, 1), Q, P }) } };
    expect(largestGap(run({}, driven), run({ arithmetic: "complex" }, driven))).toBeLessThan(1e-6);
  });
});

test("D-ACKF is D-CKF on a proper, strictly linear model (Remark 4), and not otherwise", () => {
  const gap = ({ run }) => largestGap(run({ algorithm: "d-ackf" }), run({ algorithm: "d-ckf", arithmetic: "complex" }));
  forRandomNetworks({ proper: true }, (network) => expect(gap(network)).toBeLessThan(1e-9));
  forRandomNetworks({}, (network) => expect(gap(network)).toBeGreaterThan(1e-3), 3);
});

test("the information form is the general form without cross-correlation (Remark 5), and not otherwise", () => {
  const gap = ({ run }) =>
    largestGap(run({ algorithm: "d-ackf" }), run({ algorithm: "d-ackf-information", arithmetic: "complex" }));
  forRandomNetworks({ independent: true }, (network) => expect(gap(network)).toBeLessThan(1e-9));
  forRandomNetworks({}, (network) => expect(gap(network)).toBeGreaterThan(1e-3), 3);
});

test("each node may choose its own form", () => {
  forRandomNetworks(
    {},
    ({ run, system }) => {
      const choosing = (count) => ({
        nodes: system.sensors.map((_, node) => ({
          id: `${node}`,
          algorithm: node < count ? "d-ackf-information" : undefined,
        })),
      });
      expect(run({}, choosing(99))).toEqual(run({ algorithm: "d-ackf-information" }));
      expect(run({}, choosing(1))).not.toEqual(run({}));
      expect(run({ algorithm: "d-ckf" }, choosing(1))).toEqual(run({ algorithm: "d-ckf" }));
    },
    3,
  );
});

test.each([{}, { singular: true }])("a complete graph is the central filter, on %o", (shape) => {
  forRandomNetworks(shape, ({ run, system }) => {
    expect(
      largestGap(run({}, { links: completeLinks(system.sensors.length) }), run({ algorithm: "central-ackf" })),
    ).toBeLessThan(1e-7);
  });
});

test.each([
  ["dual", {}],
  ["complex", {}],
  ["dual", { singular: true }],
])("a sensor's units change nothing, in %s arithmetic on %o", (arithmetic, shape) => {
  forRandomNetworks(
    shape,
    ({ run, system, random }) => {
      const factors = system.sensors.map(() => [1e-6, 1, 1e6][random.below(3)]);
      const times = (value, keys, factor) => ({
        ...value,
        ...Object.fromEntries(keys.map((key) => [key, scaled(value[key], { re: factor, im: 0 })])),
      });
      const each = (timeline, change) => timeline.map(({ from, value }) => ({ from, value: change(value) }));
      const rescaled = {
        ...system,
        sensors: system.sensors.map((timeline, at) =>
          each(timeline, (value) =>
            times(times(value, ["H", "B", "offset"], factors[at]), ["R", "U"], factors[at] ** 2),
          ),
        ),
        correlations: system.correlations.map(({ between, moments }) => ({
          between,
          moments: each(moments, (value) => times(value, ["R", "U"], factors[between[0]] * factors[between[1]])),
        })),
      };
      const offsets = readingOffsets(system);
      const distort = (readings) => {
        for (const at of range(readings.length))
          readings[at] *= factors[offsets.findLastIndex((offset) => offset <= at)];
      };
      expect(largestGap(run({ arithmetic }), run({ arithmetic }, { system: rescaled, distort }))).toBeLessThan(1e-7);
    },
    15,
  );
});

test("common noise is the same as a correlation between every pair", () => {
  const random = new Random(3);
  const one = randomSystem(random, { sensors: 1 });
  const sensor = valueAt(one.sensors[0], 1);
  const [R, U] = randomMoments(random, sensor.H.rows, 3);
  const short = { ...one, sensors: range(4).map(() => constant(sensor)), common: constant({ R, U }) };
  const long = {
    ...one,
    sensors: range(4).map(() => constant({ ...sensor, R: sum(sensor.R, R), U: sum(sensor.U, U) })),
    correlations: completeLinks(4).map((between) => ({ between, moments: constant({ R, U }) })),
  };
  for (const algorithm of ["d-ackf", "d-ackf-information"]) {
    const [a, b] = [short, long].map((system) =>
      estimatesOf(
        scenarioOf(system, randomLinks(new Random(1), 4), { filter: { algorithm } }),
        simulatedWorld(short, 1),
      ),
    );
    expect(largestGap(a, b)).toBeLessThan(1e-12);
  }
});
