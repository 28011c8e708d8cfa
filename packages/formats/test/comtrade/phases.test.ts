import { basename } from "node:path";
import { range } from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { grid, pair } from "../../../../test/support/comtrade.ts";
import { saved } from "./support.ts";

const ABC = ["Va", "Vb", "Vc"];

/** Plays files to some nodes through a topology, so that the keys are those that a user can write. */
async function play(files, { file = Object.keys(files)[0], ...settings } = {}, { ids = ["a"], truth, ...rest } = {}) {
  const pathOf = saved(files);
  const paths =
    typeof file === "string"
      ? pathOf(file)
      : Object.fromEntries(Object.entries(file).map(([id, name]) => [id, pathOf(name)]));
  const topology = await defineTopology({
    model: { type: "three-phase", frequency: 50, sampleRate: 1000 },
    nodes: ids.map((id) => ({ id })),
    links: ids.slice(1).map((id) => [ids[0], id]),
    observations: { file: paths, phases: ABC, ...settings },
    ...(truth && { truth: { ...truth, file: pathOf(truth.file) } }),
    ...rest,
  });
  const rows = range(topology.recording.steps).map((at) => topology.recording.readingsAt(at + 1));
  return { ...topology, rows, said: topology.notes.join("\n") };
}

/** How far a node's readings are from the unit circle at 50 Hz, at their furthest. Missing ones are passed over. */
function offCircle(rows, { node = 0, rate = 1000, start = 0 } = {}) {
  const errors = rows.map((row, at) => {
    const angle = 2 * Math.PI * 50 * (start + at / rate);
    return Math.hypot(row[2 * node] - Math.cos(angle), row[2 * node + 1] - Math.sin(angle));
  });
  expect(errors.filter(Number.isFinite).length).toBeGreaterThan(20);
  return Math.max(...errors.filter(Number.isFinite));
}

const missingSteps = (rows, node = 0) => range(rows.length).filter((at) => Number.isNaN(rows[at][2 * node]));
const tableOf = (header, count, rowAt) => [header, ...range(count).flatMap(rowAt)].join("\n");
const plainTable = (spell = String, header = "time_s,Va,Vb,Vc") =>
  tableOf(header, 800, (at) => [spell(at / 1600, at), ...grid()(at / 1600)].join());

test("three channels become the Clarke voltage in per unit, resampled on their stamps", async () => {
  const times = range(160).map((at) => at / 1611);
  const { rows, recording, warnings, said } = await play(pair("r", { times }), { phases: [1, "vb", "Vc"] });
  expect(offCircle(rows)).toBeLessThan(2e-4);
  expect([rows.length, recording.timeAt(2), warnings]).toEqual([99, "2017-03-04T10:00:00.251", []]);
  expect(said).toContain('node a takes channels 1 "Va" (V), 2 "Vb" (V), 3 "Vc" (V)');
});

test("a table of three phases that is given without phases is told of that key", async () => {
  const unnamed = (name, header, settings, rest) =>
    play({ [name]: plainTable(String, header) }, { phases: undefined, ...settings }, rest);
  const linear = { model: { type: "random-walk", noise: { variance: 1 } }, sensors: { R: 1 } };
  await expect(unnamed("r.csv", "time,R,S,T")).rejects.toThrow("as in phases: [Va, Vb, Vc]");
  await expect(unnamed("a.csv", "time,R,S,T", { file: "{node}.csv" })).rejects.toThrow("as in phases: [");
  await expect(unnamed("r.csv", "time,Va,Vb,Vc", { value: ABC })).rejects.toThrow("name them with phases");
  await expect(unnamed("r.csv", "time,U_L1,U_L2,U_L3", {}, linear)).rejects.toThrow('phases: ["U_L1", "U_L2", "U_L3"]');
  await expect(unnamed("r.csv", "time,R,S,T", {}, linear)).rejects.toThrow("no column is named after a node");
});

test("a reading and what is set aside give back the phase voltages", async () => {
  const voltages = grid({ faultAt: 0.04 });
  const { rows, recording } = await play(pair("r", { voltages }));
  for (const at of [10, 60, 77])
    expect(rows[at][0] + recording.aside.at(at + 1)[0]).toBeCloseTo(voltages(at / 1000)[0] / 100, 3);
});

test("skews, units and transformers' sides are all undone", async () => {
  const channel = (at) => [{}, { skew: 200, unit: "kV", scale: 4e-6 }, { skew: 400, scale: 4, side: "1000,1,P" }][at];
  const voltages = (time) => range(3).map((phase) => grid()(time + 2e-4 * phase)[phase]);
  const { rows, warnings } = await play(pair("r", { channel, voltages }));
  expect([offCircle(rows) < 5e-4, missingSteps(rows)]).toEqual([true, []]);
  expect(warnings).toEqual([expect.stringContaining("converted to volts"), expect.stringContaining("primary values")]);
});

test("a slow stretch's magnitudes are missing readings, and nothing is interpolated across a hole", async () => {
  const voltages = (time, at) =>
    at >= 80 && at < 85 ? [70, 70, 70] : at === 120 ? grid()(time).with(1, Number.NaN) : grid()(time);
  const { rows, said } = await play(
    pair("r", {
      rates: [
        [1600, 80],
        [50, 85],
        [1600, 165],
      ],
      voltages,
    }),
  );
  expect(offCircle(rows)).toBeLessThan(2e-4);
  // The samples at both ends of the slow gaps go too, since recorders differ in which of them is a magnitude.
  expect(missingSteps(rows)).toEqual([...range(101).map((at) => 50 + at), 172]);
  expect(said).toMatch(/too slow to hold a waveform.*: 6 of the 165 of node a/);
});

test("without a sampleRate, the steps are the slowest waveform's", async () => {
  const files = {
    ...pair("a", {
      rates: [
        [4000, 400],
        [200, 420],
      ],
    }),
    ...pair("b", { times: range(160).map((at) => at / 1600.7) }),
  };
  const { scenario } = await play(
    files,
    { file: "*" },
    { ids: ["a", "b"], model: { type: "three-phase", frequency: 50 } },
  );
  expect(scenario.system.own.constants.sampleRate).toBe(1600);
});

test("a linear model takes the record's rate, or every", async () => {
  const linear = { model: { type: "random-walk", noise: { variance: 1 } }, sensors: { R: 1 } };
  expect(offCircle((await play(pair("r"), {}, linear)).rows, { rate: 1600 })).toBeLessThan(2e-4);
  expect(
    offCircle((await play({ "r.csv": plainTable() }, { every: "7ms" }, linear)).rows, { rate: 1000 / 7 }),
  ).toBeLessThan(1e-5);
});

test("from and to choose a stretch, whose first cycle is the base", async () => {
  const voltages = (time) => grid()(time).map((volts) => (time < 0.02 ? volts : volts / 2));
  const { rows, recording } = await play(pair("r", { voltages }), { from: "33ms", to: 0.08 });
  expect([rows.length, recording.timeAt(1)]).toEqual([48, "2017-03-04T10:00:00.283"]);
  expect(offCircle(rows, { start: 0.033 })).toBeLessThan(2e-4);
});

test("one record serves several nodes, by a map or by {node}, and both of its files count as read", async () => {
  const names = ["a", "b"].flatMap((id) => ABC.map((name) => `${id} ${name}`));
  const files = pair("r", { names, voltages: (time) => [...grid()(time), ...grid()(time + 0.005)] });
  for (const phases of [{ a: [1, 2, 3], b: [4, 5, 6] }, ABC.map((name) => `{node} ${name}`)]) {
    const { rows, files: read } = await play(files, { phases }, { ids: ["a", "b"] });
    expect(Math.max(offCircle(rows), offCircle(rows, { node: 1, start: 0.005 }))).toBeLessThan(2e-4);
    expect(read.map(({ path }) => basename(path))).toEqual(["r.cfg", "r.dat"]);
  }
});

describe("recorders whose clocks differ", () => {
  // The second starts 40 ms later in truth, and its clock is 7 s ahead.
  const record = (late, start, trigger) => ({
    rates: [[1600, 320]],
    voltages: (time) => grid({ faultAt: 0.1 })(time + late),
    start: `04/03/2017,10:00:${start}`,
    trigger: `04/03/2017,10:00:${trigger}`,
  });
  const files = { ...pair("east", record(0, "00.000", "00.110")), ...pair("west", record(0.04, "07.040", "07.110")) };
  const both = (settings, given = files) =>
    play(given, { file: { a: "east.cfg", b: "west.dat" }, ...settings }, { ids: ["a", "b"] });

  test.each([
    { shift: { b: "-7s" } },
    { align: "trigger" },
    { align: "onset" },
    { align: "start", shift: { b: 0.04 } },
  ])("come together by %j", async (settings) => {
    const { rows, warnings } = await both(settings);
    expect([missingSteps(rows, 1), warnings]).toEqual([range(40), []]);
    for (const [re, im, otherRe, otherIm] of rows.slice(40, 199))
      expect(Math.hypot(re - otherRe, im - otherIm)).toBeLessThan(1e-3);
  });

  test("may go by the key 02 for node 2", async () => {
    const maps = { file: { "01": "east.cfg", "02": "west.dat" }, phases: { "01": ABC, "2.0": ABC } };
    const { rows } = await play(files, { ...maps, shift: { "02": "-7s" } }, { ids: [1, 2] });
    expect(rows).toEqual((await both({ shift: { b: "-7s" } })).rows);
  });

  test("get a note each, and one that tells every onset and shift", async () => {
    expect((await both({ align: "onset" })).notes).toEqual([
      expect.stringMatching(/^read .* node a takes channels .* time stamps/),
      expect.stringMatching(/^read .* node b takes channels .* time stamps/),
      expect.stringMatching(/^aligned .*: a at .* shift of 0 s; b at 0.06 s into .*west.cfg, with a shift of -7 s$/),
      expect.stringMatching(/^resampled 2 nodes/),
    ]);
  });

  test("are refused if they do not overlap, and doubted if their disturbances differ", async () => {
    await expect(both({})).rejects.toThrow(
      /do not overlap: a from .*10:00:00 to .*00.199375, b from .*10:00:07.040 to/,
    );
    const { warnings } = await both({}, { ...files, ...pair("west", record(0.04, "00.090", "00.2")) });
    expect(warnings).toEqual([expect.stringContaining("comes 0.05 s later in")]);
  });

  test("stand in UTC if all give their zone", async () => {
    const zoned = {
      ...pair("east", { revision: 2013 }),
      ...pair("west", { revision: 2013, zone: "-5h30", start: "04/03/2017,04:30:00.25" }),
    };
    const { rows, recording } = await both({}, zoned);
    expect([missingSteps(rows, 1), recording.timeAt(1)]).toEqual([[], "2017-03-04T10:00:00.250Z"]);
  });
});

describe("tables", () => {
  test.each([
    ["seconds", plainTable(), {}, "0.001"],
    ["plain numbers", plainTable(String, "time,Va,Vb,Vc"), {}, "0.001"],
    ["microseconds", plainTable((time) => Math.round(1e6 * time) + 500, "time_us,Va,Vb,Vc"), {}, "1500"],
    [
      "dates",
      plainTable((time) => `2024-05-01 10:00:0${time.toFixed(6)}`, "time,Va,Vb,Vc"),
      {},
      "2024-05-01T10:00:00.001",
    ],
    ["rows", plainTable(), { time: "row", every: "625us" }, "0.001"],
    ["no header", plainTable(String, ""), { header: false, time: 1, phases: [2, 3, 4] }, "0.001"],
  ])("with times as %s", async (_, table, settings, second) => {
    const { rows, recording, warnings } = await play({ "r.csv": table }, settings);
    expect(offCircle(rows)).toBeLessThan(2e-4);
    expect([rows.length, recording.timeAt(2), warnings]).toEqual([500, second, []]);
  });

  test.each([3, 4])("times with %i decimals leave no jitter", async (decimals) => {
    const { rows, said } = await play({ "r.csv": plainTable((time) => time.toFixed(decimals)) });
    const turns = rows
      .slice(1)
      .map(([re, im], at) => Math.atan2(im * rows[at][0] - re * rows[at][1], re * rows[at][0] + im * rows[at][1]));
    expect(Math.max(...turns.map((turn) => Math.abs((1000 * turn) / (2 * Math.PI) - 50)))).toBeLessThan(0.005);
    expect(said).toContain("evened out");
  });

  test("a lost row is a hole", async () => {
    const { rows } = await play({ "r.csv": plainTable().split("\n").toSpliced(81, 1).join("\n") });
    expect([missingSteps(rows), offCircle(rows) < 1e-5]).toEqual([[50], true]);
  });

  const phasesOf = (at, node) => grid()(at / 1600 + 0.005 * node);
  const long = tableOf("time_s,bus,Va,Vb,Vc", 160, (at) =>
    ["a", "b"].map((id, node) => [at / 1600, id, ...phasesOf(at, node)].join()),
  );
  const wide = tableOf("time_s,a_1,a_2,a_3,b_1,b_2,b_3", 160, (at) =>
    [at / 1600, ...phasesOf(at, 0), ...phasesOf(at, 1)].join(),
  );
  const own = (node) => tableOf("time_s,Va,Vb,Vc", 160, (at) => [at / 1600, ...phasesOf(at, node)].join());
  test.each([
    ["long", { "r.csv": long }, { node: "bus" }],
    ["long, with a map", { "r.csv": long }, { node: "bus", phases: { a: ABC, b: [3, 4, 5] } }],
    ["wide", { "r.csv": wide }, { phases: ["{node}_1", "{node}_2", "{node}_3"] }],
    ["wide, with a map", { "r.csv": wide }, { phases: { a: [2, 3, 4], b: ["b_1", "b_2", "b_3"] } }],
    ["one for each node", { "bus-a.csv": own(0), "bus-b.csv": own(1) }, { file: "bus-{node}.csv" }],
    ["by a map", { "x.csv": own(0), "y.csv": own(1) }, { file: { a: "x.csv", b: "y.csv" } }],
    [
      "beside a record",
      { "a.csv": own(0), ...pair("b", { voltages: (_, at) => phasesOf(at, 1) }) },
      { file: "*", align: "start" },
    ],
  ])("%s", async (_, files, settings) => {
    const { rows, warnings } = await play(files, settings, { ids: ["a", "b"] });
    expect(Math.max(offCircle(rows), offCircle(rows, { node: 1, start: 0.005 }))).toBeLessThan(2e-4);
    expect(warnings).toEqual([]);
  });

  test("a map of files serves a recording without phases too", async () => {
    const files = { "x.csv": "step,v\n1,5\n2,6\n", "y.csv": "step,v\n1,7\n2,8\n" };
    const linear = { ids: ["a", "b"], model: { type: "random-walk", noise: { variance: 1 } }, sensors: { R: 1 } };
    const { rows } = await play(files, { file: { b: "x.csv", a: "y.csv" }, phases: undefined, value: "v" }, linear);
    expect([...rows[1]]).toEqual([8, 0, 6, 0]);
  });
});

test.each([
  ["time_s,f\n0,50\n0.1,51\n"],
  ["time,f\n0,50\n0.1,51\n"],
  ["time,f\n2017-03-04 10:00:00.25,50\n2017-03-04 10:00:00.35,51\n"],
])("a record's truth may count from its start, or have dates: %j", async (table) => {
  const { recording, warnings } = await play(
    { ...pair("r"), "f.csv": table },
    { from: "20ms" },
    { truth: { file: "f.csv", value: "f" } },
  );
  expect(recording.truthAt(11)[0]).toBeCloseTo(50.3, 4);
  expect([recording.aside.width, warnings]).toEqual([1, []]);
});

test.each([
  [{}, { phases: [1, 3, 2] }, /turn backwards/],
  [{ lineFrequency: 60 }, {}, /of a 60 Hz grid, and the model's frequency is 50 Hz/],
  [{ voltages: grid({ frequency: 60 }) }, {}, /turns at about 60 Hz/],
  [{ channel: () => ({ unit: "A" }) }, {}, /not all voltages/],
  [{ voltages: () => [70, 71, 69] }, {}, /first cycle is not a waveform/],
  [{ voltages: (time) => grid()(time).with(2, 0) }, {}, /far from balanced/],
  [{}, { to: "5s" }, /to leaves nothing out/],
])("what looks wrong gets a warning: %#", async (record, settings, warning) => {
  expect((await play(pair("r", record), settings)).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [pair("r"), { phases: ["Va", "Vb", "Ix"] }, /no analog channel "Ix".* It has 1 "Va" \(V\), 2 "Vb" \(V\), 3 "Vc"/],
  [pair("r"), { phases: [1, 2] }, /observations.phases: give three/],
  [pair("r"), { phases: [1, 2, "Va"] }, /three different channels/],
  [
    pair("r", { names: ["V", "V", "W"] }),
    { phases: ["V", 2, 3] },
    /several channels named "V". Give one's number: 1, 2/,
  ],
  [pair("r"), { phases: { z: ABC } }, /there is no node "z"/],
  [pair("r"), { phases: undefined }, /is a COMTRADE record/],
  [pair("r"), { value: "Va" }, /give phases or value, not both/],
  [pair("r"), { time: "t" }, /this is for tables/],
  [pair("r"), { from: "1s" }, /too late/],
  [pair("r"), { to: "10ms" }, /no whole cycle/],
  [pair("r"), { every: "2ms" }, /sampleRate/],
  [pair("r"), { align: "onset" }, /no disturbance was found/],
  [pair("r", { trigger: "01/01/1970,00:00:00.0" }), { align: "trigger" }, /no trigger within its samples/],
  [pair("r", { voltages: () => [0, 0, 0] }), {}, /cannot be made per unit/],
  [pair("r", { rates: [[200, 50]] }), {}, /no waveform, since its samples are fewer than 6 in a cycle/],
  [{ "r.csv": plainTable() }, { phases: ["Va", "Vb", "Ix"] }, /phases: there is no column "Ix"/],
  [
    { "r.csv": plainTable() },
    { phases: undefined, value: "Va", shift: 1 },
    /shift: this is for a recording of three phases/,
  ],
  [{ "r.csv": `${plainTable()}\n0,1,2,3` }, {}, /already has another reading/],
])("what cannot be played is refused: %#", async (files, settings, message) => {
  await expect(play(files, settings)).rejects.toThrow(message);
});

test("a recording that is too fast for the model is told how to slow down", async () => {
  const model = { type: "three-phase" };
  await expect(play(pair("r", { rates: [[100_000, 3000]] }), {}, { model })).rejects.toThrow(
    /2000 samples in a cycle.*give a sampleRate to resample it to, such as 1600/,
  );
});

test.each([
  [325, [expect.stringMatching(/node a have a mean size of 325, .*per unit/)]],
  [1, []],
])("a ready Clarke voltage of the size %i is doubted unless it is per unit", async (size, warnings) => {
  const table = tableOf("time_s,x,y", 100, (at) => [at / 1000, size * Math.cos(at), size * Math.sin(at)].join());
  expect((await play({ "r.csv": table }, { phases: undefined, re: "x", im: "y" })).warnings).toEqual(warnings);
});
