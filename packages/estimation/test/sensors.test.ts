import {
  BUILT_IN_SENSORS,
  createFilter,
  Response,
  registerSensor,
  sensorNamed,
  simulatedWorld,
} from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import fc from "fast-check";
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { largestGap } from "../../../test/support/estimates.ts";
import { MIXED, trackingTopology } from "../../../test/support/ranges.ts";

const TYPES = BUILT_IN_SENSORS.map(({ sensor }) => sensor);
const responseOf = (type, keys = {}, offset = 0) =>
  new Response({ type, id: "a", position: [0, 0], height: 0, scale: 1, ...keys }, offset);
const systemOf = async (keys) => (await defineTopology(trackingTopology(keys))).scenario.system;
const own = (sensor) => registerSensor({ sensor, path: "test", hash: sensor.sensor });

test("each sensor reads what the manual says", () => {
  const [state, keys] = [Float64Array.of(4, 6, 9, 9), { position: [1, 2], height: 12, scale: 2 }];
  expect(responseOf("range", keys, 0.5).readingOf(state)).toBe(26.5);
  expect(responseOf("signal-strength", keys, -40).readingOf(state)).toBeCloseTo(-40 - 20 * Math.log10(13), 12);
  expect(responseOf("bearing", { ...keys, scale: 1 }, 0.1).readingOf(state)).toBeCloseTo(0.1 + Math.atan(4 / 3), 12);
});

describe.each(TYPES)("%s", (type) => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });

  test("has the Jacobian that differences give, near and far, and far from the origin", () => {
    const cases = fc.tuple(between(-2, 4), between(-Math.PI, Math.PI), between(0, 3), fc.constantFrom(0, 5e5));
    const agrees = ([exponent, angle, height, east]) => {
      const response = responseOf(type, { position: [east, 3], height, scale: type === "bearing" ? 1 : 1.7 });
      const state = Float64Array.of(
        east + 10 ** exponent * Math.cos(angle),
        3 + 10 ** exponent * Math.sin(angle),
        1,
        2,
      );
      const [exact, rough] = ["writeGradient", "writeDifferences"].map((how) =>
        response[how](state, new Float64Array(4)),
      );
      expect(Math.hypot(...exact.map((value, at) => value - rough[at]))).toBeLessThan(1e-6 * Math.hypot(...exact));
    };
    fc.assert(fc.property(cases, agrees), { seed: 1, numRuns: 300 });
  });

  test.each(["extended", "cubature"])(
    "gives no NaN with the target on top of it, linearised by %s",
    async (linearise) => {
      for (const spread of [0, 1]) {
        const initial = {
          mean: [0, 0],
          covariance: [
            [spread, 0],
            [0, 0],
          ],
        };
        const model = { type: "constant-velocity", noise: { variance: 0 }, initial };
        const system = await systemOf({ model, sensors: { type, R: 0.01 } });
        const filter = createFilter(system, { linearise });
        const world = simulatedWorld(
          { ...system, trueStart: { R: system.dynamics[0].value.Q, U: system.dynamics[0].value.Q } },
          1,
        );
        for (let step = 1; step <= 20; step++) {
          const { truth, readings } = world.next();
          expect([...truth]).toEqual([0, 0, 0, 0]);
          expect(readings.every(Number.isFinite)).toBe(true);
          filter.predict(step);
          filter.update(step, readings);
        }
        expect(filter.isFinite()).toBe(true);
      }
    },
  );
});

test("a bearing's innovation and its readings wrap to [−π, π)", async () => {
  const { residual } = sensorNamed("bearing");
  expect([residual(Math.PI, 0), residual(-Math.PI, 0)]).toEqual([-Math.PI, -Math.PI]);
  expect(residual(-3.1, 3.1)).toBeCloseTo(2 * Math.PI - 6.2, 12);
  const world = simulatedWorld(await systemOf({ at: [-30, 0], sensors: { type: "bearing", R: 0.1 } }), 1);
  const readings = Array.from({ length: 50 }, () => world.next().readings[0]);
  expect(readings.filter((value) => value < -Math.PI || value >= Math.PI)).toEqual([]);
  expect(new Set(readings.map(Math.sign))).toEqual(new Set([-1, 1]));
});

test("a sensor reads nothing past its greatest range, and the other readings keep their noise", async () => {
  const [whole, limited] = await Promise.all(
    [{}, { maxRange: 14 }].map(async (keys) => simulatedWorld(await systemOf({ own: [{ height: 2, ...keys }] }), 3)),
  );
  const seen = new Set();
  for (let step = 1; step <= 200; step++) {
    const [{ truth, readings }, cut] = [whole.next(), limited.next()];
    const isNear = Math.hypot(truth[0], truth[1], 2) <= 14;
    expect([...cut.readings.subarray(0, 2)]).toEqual(isNear ? [readings[0], 0] : [Number.NaN, Number.NaN]);
    seen.add(isNear);
  }
  expect(seen.size).toBe(2);
});

test.each(["dual", "complex"])("cubature is the textbook's filter, in %s arithmetic", async (arithmetic) => {
  const system = await systemOf({ own: MIXED, at: [4, 3] });
  const responses = system.sensors.map(([{ value }]) => new Response(value.nonlinear, value.offset.re[0]));
  const filter = createFilter(system, { linearise: "cubature" }, arithmetic);
  const world = simulatedWorld(system, 1);
  for (let step = 1; step <= 10; step++) {
    const { readings } = world.next();
    filter.predict(step);
    const [x, P] = [Matrix.columnVector([...filter.estimate]), Matrix.from1DArray(4, 4, filter.covariance())];
    const S = new CholeskyDecomposition(Matrix.add(P, P.transpose()).div(2)).lowerTriangularMatrix.transpose().mul(2);
    const X = new Matrix([...S.to2DArray(), ...S.neg().to2DArray()]);
    const Y = new Matrix(
      X.to2DArray().map((row) =>
        responses.map((each) => each.readingOf(filter.estimate.map((value, at) => value + row[at]))),
      ),
    );
    const mean = Y.mean("column");
    Y.subRowVector(mean);
    const Pyy = Y.transpose()
      .mmul(Y)
      .div(8)
      .add(Matrix.diag(system.sensors.map(([{ value }]) => value.R.re[0])));
    const G = X.transpose().mmul(Y).div(8).mmul(inverse(Pyy));
    filter.update(step, readings);
    const innovation = Matrix.columnVector(mean.map((value, at) => readings[2 * at] - value));
    expect(largestGap(x.add(G.mmul(innovation)).to1DArray(), filter.estimate)).toBeLessThan(1e-9);
    expect(largestGap(P.sub(G.mmul(Pyy).mmul(G.transpose())).to1DArray(), filter.covariance())).toBeLessThan(1e-9);
  }
});

describe("a user's sensor", () => {
  test.each(["extended", "cubature"])(
    "that is linear after all is the linear filter, by %s, beside a linear sensor and with shared noise",
    async (linearise) => {
      own({ sensor: "slanted", options: { by: 1 }, measure: ([x, y, vx], { options }) => 2 * x + options.by * y + vx });
      const keys = {
        places: [
          [0, 0],
          [5, 5],
        ],
        sensors: { R: 1 },
      };
      const shared = { between: [2, 1], R: "0.3+0.2j" };
      const [nonlinear, linear] = await Promise.all([
        systemOf({
          ...keys,
          correlations: [shared],
          own: [{ type: "slanted", scale: 2, offset: 1, options: { by: -3 } }, {}],
        }),
        systemOf({
          ...keys,
          correlations: [{ ...shared, U: shared.R }],
          own: [{ H: ["2+3j", 1], B: ["2-3j", 1], offset: 1, U: 1 }, {}],
        }),
      ]);
      const [filter, expected] = [createFilter(nonlinear, { linearise }), createFilter(linear)];
      const [world, same] = [nonlinear, linear].map((system) => simulatedWorld(system, 1));
      for (let step = 1; step <= 20; step++) {
        const { readings } = world.next();
        expect(largestGap(readings, same.next().readings)).toBeLessThan(1e-12);
        if (step % 3 === 0) readings.fill(Number.NaN, step % 2 ? 0 : 2, step % 2 ? 2 : 4);
        for (const each of [filter, expected]) {
          each.predict(step);
          each.update(step, readings);
        }
      }
      expect(largestGap(expected.estimate, filter.estimate)).toBeLessThan(1e-8);
      expect(largestGap(expected.covariance(), filter.covariance())).toBeLessThan(1e-8);
    },
  );

  test.each([
    [
      { measure: () => Number.NaN },
      /the measure of the sensor flawed, given \[1, 2\] at node a, must return a finite number, and returned NaN/,
    ],
    [{ measure: () => [1, 2] }, /returned \[1, 2\]/],
    [{ measure: (state) => state.x.y }, /threw TypeError.*\n +at .*sensors.test/],
    [{ measure: () => 1, jacobian: () => [1, 2, 3] }, /jacobian .* a list of up to 2 finite numbers/],
  ])("that fails is named, with the node and the state: %#", (code, message) => {
    own({ sensor: "flawed", ...code });
    expect(() => {
      responseOf("flawed").readingOf(Float64Array.of(1, 2));
      responseOf("flawed").writeGradient(Float64Array.of(1, 2), new Float64Array(2));
    }).toThrow(message);
  });

  test("may give a matrix of one row, and cannot change the filter's state", () => {
    own({ sensor: "rude", measure: (state) => [state.fill(7)[0]], jacobian: () => [[3]] });
    const state = Float64Array.of(1, 2);
    expect(responseOf("rude").readingOf(state)).toBe(7);
    expect([...responseOf("rude").writeGradient(state, Float64Array.of(9, 9)), ...state]).toEqual([3, 0, 1, 2]);
  });
});
