import { fitModel } from "@dackf/analysis";
import { Random, range } from "@dackf/estimation";
import { expect, test } from "vitest";
import {
  doubtsOf,
  FAULTY,
  falseAlarms,
  misses,
  network,
  recordingOf,
  SOUND,
} from "../../../test/support/suspect-readings.ts";

const sensors = (given = {}, seed = 1) =>
  network(new Random(seed), { nodes: 4, steps: 360, memory: 0.95, gaps: 0, noises: [0.3, 0.3], ...given });
const nodesOf = (channels) => channels.map(({ node }) => node);
const holding = (column, from, to, value = column[from - 1]) =>
  column.map((reading, at) => (at >= from - 1 && at < to ? value : reading));

// test/long/fit-checks.test.ts measures the rates over many more seeds.
test.each(Object.keys(SOUND))("no alarm: %s", (name) => expect(falseAlarms(name, 4)).toEqual([]));
test.each(Object.keys(FAULTY))("noticed: %s", (name) =>
  expect(misses(name, 4).length).toBeLessThan(/mph|knots/.test(name) ? 3 : 1),
);

test("the largest group is the signal, though the others agree better and come first", () => {
  const barometers = sensors({ nodes: 2, level: 1000, noises: [0.01, 0.01] }, 2);
  const [doubt, ...rest] = doubtsOf([...barometers, range(360), ...sensors({ nodes: 3 })]);
  expect([doubt.kind, nodesOf(doubt.channels), rest]).toEqual(["stray", [0, 1, 2], []]);
});

test.each([1, 2])("with %i of each kind, neither is blamed", (nodes) => {
  const [{ kind, groups }] = doubtsOf([...sensors({ nodes }), ...sensors({ nodes, level: 1000 }, 2)]);
  expect([kind, groups.map(nodesOf).sort()]).toEqual(["split", [range(nodes), range(nodes).map((at) => at + nodes)]]);
});

test("a counter is a stray even beside one sensor, or sensors that rise with it", () => {
  for (const nodes of [1, 3]) {
    const rising = sensors({ nodes }).map((column) => column.map((value, at) => value + at / 10));
    expect(doubtsOf([range(360), ...rising])).toMatchObject([{ kind: "stray", channels: [{ node: 0 }] }]);
  }
});

test("one component may stray, but a node may have its components in another order", () => {
  const columns = sensors({ size: 2, level: 0 });
  expect(doubtsOf(columns.with(0, columns[1]).with(1, columns[0]), 2)).toEqual([]);
  expect(doubtsOf(columns.with(3, sensors({}, 2)[0]), 2)).toEqual([
    { kind: "stray", channels: [{ node: 1, component: 1 }] },
  ]);
});

test("a wild value makes no stray of its sensor", () => {
  const [a, ...others] = sensors();
  expect(doubtsOf([a.with(50, 9999), ...others])).toEqual([]);
});

test("each freeze is found, across gaps, with no peer, and when the whole logger hangs", () => {
  const columns = sensors();
  const twice = holding(holding(columns[0], 21, 50), 201, 215).with(30, Number.NaN);
  const freezes = [
    { node: 0, from: 21, to: 50, readings: 29 },
    { node: 0, from: 201, to: 215, readings: 15 },
  ];
  for (const peers of [columns.slice(1), []])
    expect(doubtsOf([twice, ...peers])).toMatchObject([{ kind: "frozen", freezes, runLength: 10, soundRuns: 0 }]);
  expect(nodesOf(doubtsOf(columns.map((column) => holding(column, 101, 130)))[0].freezes)).toEqual([0, 1, 2, 3]);
});

test("the run length of the cure spares calms if it can, and else counts them", () => {
  const [a, ...others] = sensors({ level: 5 }).map((column) => holding(column, 301, 320, 0));
  expect(doubtsOf([holding(a, 101, 160), ...others])).toMatchObject([{ runLength: 21, soundRuns: 0 }]);
  expect(doubtsOf([holding(a, 101, 115), ...others])).toMatchObject([{ runLength: 15, soundRuns: 4 }]);
});

test("the few in other units are named with their units, whichever unit the most have", () => {
  const unitsOf = (changes, given = {}) =>
    doubtsOf(sensors({ nodes: changes.length, ...given }).map((column, at) => column.map(changes[at]))).map(
      ({ channel, units }) => [channel.node, ...units],
    );
  const [same, fahrenheit, kelvin] = [(t) => t, (t) => 1.8 * t + 32, (t) => t + 273.15];
  expect(unitsOf([same, fahrenheit, fahrenheit])).toEqual([[0, "°C", "°F"]]);
  expect(unitsOf([fahrenheit, same, same, kelvin])).toEqual([
    [0, "°F", "°C"],
    [3, "kelvin", "°C"],
  ]);
  const wind = { level: 5, offsets: 0, gains: [1, 1] };
  expect(unitsOf([same, same, same, (v) => v * 1.94384, (v) => v * 2.23694], wind)).toEqual([
    [3, "knots", "m/s"],
    [4, "mph", "m/s"],
  ]);
});

test("a sensor with twice the gain and the same noise is in no other unit", () => {
  const [plain, strong] = [1, 2].map((gain) => sensors({ level: 5, offsets: 0, gains: [gain, gain] }));
  expect(doubtsOf(plain.with(3, strong[3]))).toEqual([]);
});

test("a change in the held-out steps is dated, and a noisy sensor that reports more often is no change", () => {
  const changesAt = (columns) => fitModel(recordingOf(columns), ["a", "b", "c"], 1, { order: 1 }).changesAt;
  const [a, b, c] = sensors();
  expect(changesAt([a, b, c.map((value, at) => value + (at >= 299 ? 3 : 0))])).toBe(300);
  const noisy = sensors({ noises: [30, 30] })[2].map((value, at) => (at < 200 ? Number.NaN : value));
  expect(changesAt([a, b, noisy])).toBeUndefined();
});
