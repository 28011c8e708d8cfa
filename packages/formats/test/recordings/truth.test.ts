import { range } from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { put, scratch } from "../../../../test/support/processes.ts";

const table = (header, rows) => [header, ...rows.map((row) => row.join())].join("\n");
const fromTo = (first, last, gap) => range(Math.round((last - first) / gap) + 1).map((at) => first + at * gap);

const NOON = Date.UTC(2024, 4, 1, 12);
const iso = (seconds) => new Date(NOON + Math.round(1000 * seconds)).toISOString();
/** Each is a column's name, and how it spells a time that is so many seconds from the start. */
const CLOCKS = {
  seconds: ["time_s", (seconds) => seconds],
  "late seconds": ["time_s", (seconds) => 500 + seconds],
  milliseconds: ["time_ms", (seconds) => 1000 * seconds],
  plain: ["time", (seconds) => seconds],
  dates: ["time", (seconds) => iso(seconds).slice(0, -1)],
  "day-first": ["time", (seconds) => `01/05/2024 ${iso(seconds).slice(11, -1)}`],
  zoned: ["time", iso],
  unix: ["time", (seconds) => NOON / 1000 + seconds],
  nanoseconds: ["time", (seconds) => BigInt(NOON + 1000 * seconds) * 1_000_000n + 7n],
  exponent: ["time", (seconds) => (1e6 * NOON + 1e9 * seconds).toExponential()],
};

async function load(readings, truthTable, truth, topology = {}) {
  const folder = scratch();
  const loaded = await defineTopology({
    model: { type: "constant-velocity", dt: 1, noise: { variance: 1 }, initial: "vague" },
    sensors: { R: 1 },
    nodes: [{ id: "a" }],
    ...topology,
    observations: { file: put(folder, "r.csv", readings), ...topology.observations },
    truth: { file: put(folder, "t.csv", truthTable), ...truth },
  });
  const { recording, notes, warnings } = loaded;
  const truths = range(recording.steps).map((at) => recording.truthAt(at + 1));
  return {
    ...loaded,
    truths: truths.map((each) => each && [...each]),
    xs: truths.map((each) => each && Number(each[0].toFixed(4)) + 0),
    said: [...notes, ...warnings].join("\n"),
  };
}

/** Readings at seconds 0 to 8, and a target whose x is the time in seconds. */
function follow(truth = {}, { clocks = ["seconds", "seconds"], times = fromTo(-0.75, 9, 0.75), ...topology } = {}) {
  const [[name, spell], [truthName, spellTruth]] = clocks.map((clock) => CLOCKS[clock]);
  const readings = range(9).map((second) => [spell(second), "1+1j"]);
  const track = times.map((time) => [spellTruth(time), time, -2 * time]);
  return load(table(`${name},a`, readings), table(`${truthName},x,y`, track), { re: "x", im: "y", ...truth }, topology);
}

const only = (first, last) => range(9).map((second) => (second >= first && second <= last ? second : undefined));

describe("a truth at its own rate", () => {
  test.each([
    ["seconds", "milliseconds"],
    ["plain", "plain"],
    ["nanoseconds", "exponent"],
    ["dates", "unix"],
    ["exponent", "zoned"],
  ])("is interpolated to the steps, from readings in %s and a truth in %s", async (...clocks) => {
    const { xs, truths, scenario, warnings } = await follow({}, { clocks });
    expect([xs, scenario.truthSize, warnings]).toEqual([range(9), 1, []]);
    expect(truths[4][1]).toBeCloseTo(-8, 4);
  });

  test("is taken at each step's own stamp, and not on an even clock", async () => {
    const stamps = [0, 1.1, 1.95, 3, 4.05];
    const readings = stamps.map((time) => [time, 1]);
    const { xs } = await load(table("time,a", readings), "time,x,y\n0,0,0\n2,2,0\n5,5,0", { re: "x", im: "y" });
    expect(xs).toEqual(stamps);
  });

  test("is never extrapolated", async () => {
    const { xs, said } = await follow({}, { times: fromTo(2, 5.75, 0.75) });
    expect(xs).toEqual(only(2, 5));
    expect(said).toContain("it covers 4 of the 9 steps, from step 3 to 6");
  });

  test("bridges a short hole, and a long one only if every allows it", async () => {
    const around = (first, last) => fromTo(0, 8, 0.25).filter((time) => time <= first || time >= last);
    expect((await follow({}, { times: around(1.5, 4.5) })).xs).toEqual(range(9));
    const { xs, said } = await follow({}, { times: around(1.5, 5) });
    expect(xs).toEqual([0, 1, undefined, undefined, undefined, 5, 6, 7, 8]);
    expect(said).toContain("3 steps in holes of the truth that are longer than 3 s");
    expect((await follow({ every: "1s" }, { times: around(1.5, 5) })).xs).toEqual(range(9));
  });

  test.each([
    ["0.25s", "dates", -0.25],
    ["-250ms", "exponent", 0.25],
    [0.25, "milliseconds", -0.25],
    [-0.5, "plain", 0.5],
  ])("has a shift of %s added to times in %s", async (shift, clock, x) => {
    expect((await follow({ shift }, { clocks: [clock, clock] })).xs[0]).toBe(x);
  });

  test("shares a file with the readings, out of order, whatever their node", async () => {
    const rows = "1,07,-70,1,5\n0,07,-71,0,5\n0,008,-60,0,5\n2,008,-61,2.01,5\n2,07,-72,1.99,5\n1,008,-62,1,5";
    const columns = { header: false, time: 1, node: 2 };
    const topology = { nodes: [{ id: "07" }, { id: "008" }], observations: { ...columns, value: 3 } };
    const { xs, said } = await load(rows, rows, { ...columns, re: 4, im: 5 }, topology);
    expect(xs).toEqual([0, 1, 2]);
    expect(said).toContain("averaged 1 reading with another of the same time");
  });

  test("may give more components, and a step is judged only if it has them all", async () => {
    const track = "step,x,y,u,v\n1,1,2,,\n2,3,4,5,6\n3,7,8,9,10";
    const { truths, scenario } = await load("step,a\n1,1\n2,1\n3,1", track, { re: ["x", "u"], im: ["y", "v"] });
    expect([scenario.truthSize, ...truths]).toEqual([2, undefined, [3, 4, 5, 6], [7, 8, 9, 10]]);
  });
});

describe("from and to", () => {
  test.each([
    ["dates", "2s", "6000ms"],
    ["dates", "2024-05-01 12:00:02", "2024-05-01T12:00:06.000"],
    ["dates", "12:00:02", "12:00:06"],
    ["dates", "01/05/2024 12:00:02", "6s"],
    ["zoned", "2024-05-01T14:00:02+02:00", "12:00:06Z"],
    ["unix", NOON / 1000 + 2, "2024-05-01 12:00:06"],
    ["exponent", 1e6 * NOON + 2e9, `${BigInt(NOON + 6000) * 1_000_000n}`],
    ["seconds", 2, 6],
    ["late seconds", 502, "6s"],
    ["milliseconds", 2000, 6000],
    ["plain", 2, 6],
  ])("bound times in %s as %s and %s", async (clock, from, to) => {
    const { xs, warnings } = await follow({ from, to }, { clocks: [clock, clock] });
    expect([xs, warnings]).toEqual([only(2, 6), []]);
  });

  test("move with the shift if they are times of the truth, and not if they are durations", async () => {
    const { xs } = await follow({ shift: "1s", from: 2, to: "6s" });
    expect(xs).toEqual([undefined, undefined, undefined, 2, 3, 4, 5, undefined, undefined]);
  });

  test.each(["dates", "unix", "exponent", "milliseconds", "late seconds"])(
    "refuse a bare 5 among times in %s",
    async (clock) => {
      const refusal = /truth.from: 5 has no unit. Give a duration from the first step, such as "5s"/;
      await expect(follow({ from: 5 }, { clocks: [clock, clock] })).rejects.toThrow(refusal);
    },
  );

  test("warn if they leave nothing out", async () => {
    expect((await follow({ to: 100 })).warnings).toEqual([expect.stringContaining("100 is after the truth")]);
  });
});

test.each([
  [{}, { clocks: ["dates", "seconds"] }, /has passed, from -0.75 to 9 s, .* dates, from 2024-05-01 12:00:00 to .*:08/],
  [{}, { times: [20, 21] }, /the truth runs from 20 to 21 s, and the readings from 0 to 8 s, so they do not overlap/],
  [{ shift: "1min" }, {}, /truth.shift: the truth runs from 59.25 to 69 s once it is shifted/],
  [{ shift: "soon" }, {}, /truth.shift: write a duration/],
  [{ shift: "1s" }, { clocks: ["plain", "plain"] }, /truth.shift: the times are plain numbers/],
  [{ from: 6, to: 2 }, {}, /truth.to: this is earlier than from/],
  [{ from: 50 }, {}, /truth.from: 50 is after the truth/],
  [{ from: "1min" }, {}, /truth.from: no step between from and to has a truth/],
  [{ from: "later" }, {}, /truth.from: "later" is not a time/],
  [{ from: "12:00:02" }, { clocks: ["zoned", "zoned"] }, /truth.from: the truth's times have a zone/],
  [{}, { clocks: ["dates", "day-first"] }, /Set dates to day-first/],
  [{ re: ["x", "x", "x"], im: ["y", "y", "y"] }, {}, /it has 3 components, and the state has only 2/],
  [{ re: undefined, im: undefined }, {}, /say which columns have the readings/],
])("a truth with %j and %j is refused", async (truth, settings, refusal) => {
  await expect(follow(truth, settings)).rejects.toThrow(refusal);
});

test("a table of several targets is refused, and not averaged", async () => {
  const track = range(5).flatMap((time) => [0, 1].map((tag) => [time, tag, time, 10 * tag]));
  await expect(load("time,a\n1,1\n2,1", table("time,node,x,y", track), { re: "x", im: "y" })).rejects.toThrow(
    /t.csv:2: time: "0" is one of 5 times at which the truth has values far apart/,
  );
});

test("x and y as a list of values, and a run that ends before its truth, get a warning", async () => {
  expect((await follow({ re: undefined, im: undefined, value: ["x", "y"] })).said).toContain("give re and im");
  expect((await follow({ from: "5s" }, { steps: 3 })).said).toContain("ends at step 3, before the truth begins");
});

test("a truth with no times gets a warning unless it has a row for each step", async () => {
  const byRow = (track) => load("step,a\n1,1\n2,1", track, { time: "row", re: "x", im: "y" });
  expect(await byRow("x,y\n1,1\n2,2")).toMatchObject({ xs: [1, 2], warnings: [] });
  expect((await byRow("x,y\n1,1\n2,2\n3,3\n4,4")).said).toContain("the truth has 4 rows and the readings 2 steps");
});

test("a truth needs observations", async () => {
  const model = { type: "random-walk", noise: { variance: 1 } };
  await expect(
    defineTopology({ model, sensors: { R: 1 }, nodes: [{ id: 1 }], truth: { file: "t.csv" } }),
  ).rejects.toThrow(/truth: .*Give observations too/);
});
