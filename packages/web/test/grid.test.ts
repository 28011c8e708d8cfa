import { range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { firstDisturbance } from "../src/grid/disturbance.ts";
import { Estimators } from "../src/grid/estimators.ts";
import { Trend } from "../src/grid/trend.ts";

const GRID = { frequency: 60, sampleRate: 1000, cycle: 17 };

/** Two nodes whose voltages have these sizes, and turn at an odd frequency. A size of NaN is a gap. */
function disturbanceIn(sizeAt, steps = 2000) {
  const records = range(steps).map((at) => ({ step: at + 1, estimates: [[], []] }));
  const clarke = ({ step }, node) => {
    const [size, angle] = [sizeAt(step, node), (2 * Math.PI * 58.5 * step) / 1000];
    return Number.isNaN(size) ? undefined : { re: size * Math.cos(angle), im: size * Math.sin(angle) };
  };
  return firstDisturbance(records, GRID, { clarke });
}

test("neither an odd frequency nor a gap is a disturbance", () => {
  expect(disturbanceIn((step) => (step > 500 && step < 600 ? Number.NaN : 1))).toBeUndefined();
});

test("the first disturbance takes in its clearing, and is placed where it is largest", () => {
  const sizeAt = (step, node) => (step >= 300 && step < 400 ? [0.15, 0.05][node] : step > 1500 && node === 0 ? 0 : 1);
  expect(disturbanceIn(sizeAt)).toEqual({ first: 300, last: 399 + 5 * 17, node: 1 });
  expect(disturbanceIn(sizeAt, 320)).toMatchObject({ first: 300, last: 320 });
});

test("a long trend keeps a peak of one step and a gap, and leaves out a node with no sensor", () => {
  const trend = new Trend(GRID, { hasSensor: (node) => node < 2 });
  for (let step = 1; step <= 10_000; step++) {
    const usual = step > 5000 && step <= 6000 ? Number.NaN : 60;
    trend.add({ step }, [[usual, step === 123 ? 61 : usual, 99]]);
  }
  const spreads = trend.bins.map(({ seconds, estimators: [{ high }] }) => ({ seconds, high }));
  expect(spreads.length).toBeLessThan(600);
  expect(spreads.filter(({ high }) => high > 60)).toEqual([{ seconds: expect.closeTo(0.123, 1), high: 61 }]);
  expect(spreads.find(({ seconds }) => seconds > 5.5).high).toBeNaN();
});

test("a dead line has no frequency, and a voltage that only passes through zero keeps its own", () => {
  const scenario = { nodes: [{}, {}], filter: { algorithm: "frequency-ackf" } };
  const clarke = ({ step }, node) => ({ re: (node === 0 && step > 100 ? 0.01 : 1) * Math.cos(0.377 * step), im: 0 });
  const estimators = new Estimators(scenario, GRID, { hasSensor: () => true, clarke }, [], () => 0);
  const shown = range(200).map((at) => estimators.next({ step: at + 1, estimates: [[70], [60]] })[0]);
  expect(shown[99]).toEqual([70, 60]);
  expect(shown.slice(120)).toEqual(range(80).map(() => [Number.NaN, 60]));
});
