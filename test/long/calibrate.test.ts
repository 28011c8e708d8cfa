import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Random, range } from "@dackf/estimation";
import { calibrate, loadScenario, simulate } from "@dackf/library";
import { describe, expect, test } from "vitest";
import { dackf, put, scratch } from "../support/processes.ts";

const model = { type: "constant-velocity", noise: { variance: 1 }, initial: "vague" };
const circling = (step) => [8 + 6 * Math.cos(step / 20), 1 + 5 * Math.sin(step / 13)];
const distance = ([x, y]) => Math.hypot(x, y);

/** Sensors at the origin. Each of `readers` gives one node's reading, from the true position. */
function recorded(readers, { steps = 600, track = circling, folder = scratch(), ...settings } = {}) {
  const random = new Random(7);
  const ids = Object.keys(readers);
  const rows = range(steps).map((at) => [at + 1, ...ids.map((id) => readers[id](track(at), random, at))]);
  const truth = range(steps).map((at) => [at + 1, ...track(at)]);
  return {
    model,
    sensors: { type: "range", R: 1 },
    nodes: ids.map((id) => ({ id, position: [0, 0] })),
    observations: { file: put(folder, "readings.csv", [["step", ...ids], ...rows].join("\n")), value: "{node}" },
    truth: { file: put(folder, "track.csv", ["step,x,y", ...truth].join("\n")), re: "x", im: "y" },
    ...settings,
  };
}

const sensorOf = async (read, settings, options) =>
  (await calibrate(recorded({ a: read }, settings), options)).sensors[0];
const typed = (type, more) => ({ sensors: { type, R: 1, ...more } });
const ranging = (at, random) => 0.3 + 1.05 * distance(at) + 0.05 * random.normal();
/** Three readings in ten are too large, by 4 to 40 deviations. */
const blocked = (random, deviation) => (random.uniform() < 0.3 ? deviation * (4 + 36 * random.uniform()) : 0);

function expectNear(value, expected, tolerance) {
  expect(Math.abs(value - expected), `${value} against ${expected}`).toBeLessThan(tolerance);
}

function expectRanging({ after }) {
  expectNear(after.offset, 0.3, 0.03);
  expectNear(after.scale, 1.05, 0.004);
  expectNear(after.R, 0.0025, 0.0006);
}

describe("the fit", () => {
  test("of a range ignores 30% of one-sided outliers", async () => {
    const sensor = await sensorOf((at, random) => ranging(at, random) + blocked(random, 0.05));
    expectRanging(sensor);
    expectNear(sensor.outlierShare, 0.3, 0.05);
  });

  test("ignores outliers at high leverage", async () => {
    const track = (step) => (step % 10 < 3 ? [200, 0] : circling(step));
    expectRanging(await sensorOf((at, random) => ranging(at[0] === 200 ? [20, 0] : at, random), { track }));
  });

  test("finds the scale although the target mostly stands still", async () => {
    const track = (step) => (step < 420 ? [9 + 0.001 * Math.sin(step), 0] : circling(step));
    expectRanging(await sensorOf(ranging, { track }));
  });

  test("of a signal's strength takes whole decibels", async () => {
    const read = (at, random) =>
      Math.round(-50 - 27 * Math.log10(distance(at)) + 2 * random.normal() - blocked(random, 2));
    const { after } = await sensorOf(read, typed("signal-strength"));
    expectNear(after.offset, -50, 1.2);
    expectNear(after.scale, 2.7, 0.13);
    expectNear(after.R, 4.08, 0.9);
  });

  test.each([0.2, 3.13, -3.13])("of a bearing finds an offset of %d", async (offset) => {
    const read = ([x, y], random) => {
      const angle = offset + Math.atan2(y, x) + 0.03 * random.normal() + blocked(random, 0.03);
      return Math.atan2(Math.sin(angle), Math.cos(angle));
    };
    const { after, remarks } = await sensorOf(read, typed("bearing"));
    expectNear(after.offset, offset, 0.005);
    expectNear(after.R, 0.0009, 0.0002);
    expect([after.scale, remarks]).toEqual([undefined, []]);
  });

  test("of a linear sensor finds its improper noise, in place of the file's", async () => {
    const read = ([x, y], random) => {
      const [a, b] = [random.normal(), random.normal()];
      return `${x + 2 + a + blocked(random, 1)}+${y + 30 + 0.5 * a + 0.5 * b}j`;
    };
    const { after } = await sensorOf(read, { sensors: { R: 9 }, nodes: [{ id: "a", noncircularity: 0.1 }] });
    const parts = (text) => text.slice(0, -1).split("+").map(Number);
    const expected = [2, 30, 1.5, 0.5, 1];
    for (const [at, value] of [...parts(after.offset), after.R, ...parts(after.U)].entries())
      expectNear(value, expected[at], 0.25);
  });

  test("of a real linear sensor stays real", async () => {
    const topology = recorded({ a: ([x], random) => x - 1 + 0.5 * random.normal() }, { real: true, sensors: { R: 9 } });
    const { sensors } = await calibrate({ ...topology, truth: { file: topology.truth.file, value: "x" } });
    expectNear(sensors[0].after.offset, -1, 0.06);
    expectNear(sensors[0].after.R, 0.25, 0.04);
    expect(sensors[0].after.U).toBe(sensors[0].after.R);
  });

  test("of a plug-in's sensor needs a truth of all that it measures", async () => {
    const code = `export default [
      { sensor: "square", measure: (state) => state[0] ** 2 },
      { sensor: "speed", measure: (state) => Math.hypot(state[2], state[3]) },
    ];`;
    const read = ([x], random) => 4 - 0.5 * x ** 2 + random.normal() + blocked(random, 1);
    const nodes = [
      { id: "a", type: "square", position: [0, 0] },
      { id: "b", type: "speed", position: [0, 0] },
      { id: "c", H: [[0, 1]] },
    ];
    const topology = recorded({ a: read, b: read, c: read }, { nodes, sensors: { R: 1 } });
    const { sensors, warnings } = await calibrate(topology, { plugins: [put(scratch(), "own.mjs", code)] });
    expectNear(sensors[0].after.offset, 4, 0.3);
    expectNear(sensors[0].after.scale, -0.5, 0.005);
    expect(warnings.join("\n")).toMatch(/nodes b, c: left alone, since .* the truth does not give/);
  });

  test("keeps the scale if the target barely moves, and a variance if the readings barely do", async () => {
    const track = (step) => [5 + 0.002 * Math.sin(step), 0];
    const read = (_, random) => (5.2 + 0.003 * random.normal()).toFixed(2);
    const { after, remarks, outlierShare } = await sensorOf(read, { track, ...typed("range", { scale: 1.02 }) });
    expect([after.scale, outlierShare]).toEqual([1.02, 0]);
    expect(remarks[0]).toContain("moves too little");
    expectNear(after.offset, 0.1, 0.002);
    expect(after.R).toBeGreaterThan(0.01 ** 2 / 12.01);
    expect(after.R).toBeLessThan(0.01 ** 2);
  });

  test.each([
    ["stuck", () => 4, /scale is kept/],
    ["backwards", (at, random) => 30 - ranging(at, random), /wrong way/],
    ["noisy", (at, random) => ranging(at, random) + 11 * random.normal(), /scale is kept/],
  ])("keeps the scale of a %s sensor", async (_, read, remark) => {
    const { after, remarks } = await sensorOf(read);
    expect(after.scale).toBe(1);
    expect(remarks[0]).toMatch(remark);
  });

  test("gives exact readings a variance above 0", async () => {
    const { after } = await sensorOf((at) => 1 + 2 * distance(at));
    expect(after).toMatchObject({ offset: 1, scale: 2 });
    expect(after.R).toBeGreaterThan(0);
  });
});

describe("the rest of the file", () => {
  const remarksOf = async (settings) => (await sensorOf(ranging, settings)).remarks.join("\n");

  test("common noise is taken out of R, unless it is too large", async () => {
    expectNear((await sensorOf(ranging, typed("range", { common: { R: 0.001 } }))).after.R, 0.0015, 0.0004);
    expect(await remarksOf(typed("range", { common: { R: 0.1 } }))).toMatch(/R is kept, since sensors.common/);
  });

  test("correlations that the new variances would make impossible keep the old ones", async () => {
    const correlations = [{ between: ["a", "b"], R: 0.5 }];
    const { sensors, warnings } = await calibrate(recorded({ a: ranging, b: ranging }, { correlations }));
    expect(sensors.map(({ after }) => after.R)).toEqual([1, 1]);
    expect(warnings.join("\n")).toMatch(/nodes a, b: R is kept/);
  });

  test("a move is followed, and a new offset ends the readings", async () => {
    const read = ([x, y], random, at) => ranging([x + (at < 100 ? 0 : 5), y], random) + (at < 400 ? 0 : 2);
    const changes = [
      { at: 101, nodes: [{ id: "a", position: [-5, 0] }] },
      { at: 401, sensors: { offset: 2 } },
    ];
    const sensor = await sensorOf(read, { changes });
    expectRanging(sensor);
    expect(sensor).toMatchObject({ readings: 400, outlierShare: expect.closeTo(0, 1) });
    expect(sensor.remarks[0]).toContain("at step 401");
  });

  test("what hides a fitted value from the filters is named", async () => {
    expect(await remarksOf({ assumed: { sensors: { R: 2 } } })).toMatch(/^the filters still take R from assumed/);
    expect(await remarksOf({ changes: [{ at: 1, sensors: { offset: 2 } }] })).toMatch(/take offset from a change/);
  });

  test("what cannot be calibrated is refused", async () => {
    const topology = recorded({ a: ranging });
    await expect(calibrate({ ...topology, observations: undefined })).rejects.toThrow(/has no recording/);
    await expect(calibrate({ ...topology, truth: undefined }, { to: 5 })).rejects.toThrow(/has no truth/);
    await expect(calibrate(topology, { steps: 10 })).rejects.toThrow(/node a: .* fewer than 20 readings/);
    await expect(calibrate(topology, { steps: 10, from: 50 })).rejects.toThrow(/none of the first 10 steps/);
  });
});

describe("the written file", () => {
  const TEXT = `# My room
model: { type: constant-velocity, noise: { variance: 1.0 }, initial: vague }
network: { file: places.csv, radius: 1 }
sensors: { type: range, R: 1 }
nodes:
  - &first { id: 007, R: &noise 2 } # by the door
  - { <<: *first, id: rare }
  - { id: relay, type: none, R: *noise }
observations: { file: readings.csv, value: "{node}" }
truth: { file: [track.csv], re: x, im: y }
faults:
`;

  function room() {
    const folder = scratch();
    const rare = (at, random, step) => (step < 5 ? ranging(at, random) : "");
    recorded({ "007": ranging, "000000000101": ranging, rare }, { folder });
    put(folder, "places.csv", "id,x,y\n007,0,0\n000000000101,0,0\nrare,0,0\nrelay,0,0");
    mkdirSync(join(folder, "out"));
    return { folder, file: put(folder, "room.yaml", TEXT) };
  }

  test.each(["yaml", "json"])("keeps all else as %s, and runs from another folder", async (format) => {
    const { folder, file } = room();
    const overrides = { "filter.soften": true, "truth.to": 300 };
    const result = await calibrate(file, { folder: join(folder, "out"), format, overrides });
    expect(result).toMatchObject({ firstStep: 1, lastStep: 300, heldOut: { before: 0, after: 300 } });
    const [door, added, rare, relay] = result.sensors;
    for (const sensor of [door, added]) expectRanging(sensor);
    expect([rare.readings, rare.after, relay.type]).toEqual([5, undefined, "none"]);

    const written = put(folder, `out/room.${format}`, result.topology);
    const scenario = await loadScenario(written, { steps: 3 });
    expect(scenario.nodes).toEqual(["007", "000000000101", "rare", "relay"]);
    expect([...simulate(scenario)]).toHaveLength(3);
    // The node that was left alone has taken nothing from the one whose anchor it merges.
    const again = await calibrate(written, { folder: join(folder, "out") });
    expect(again.sensors.map(({ before }) => before)).toEqual([door.after, added.after, rare.before, undefined]);
    expect(again.topology.match(/dackf calibrate fitted/g)).toHaveLength(1);
    if (format === "json") expect(JSON.parse(result.topology).filter).toEqual({ soften: true });
    else
      expect(result.topology).toMatch(/# My room\nmodel: .*variance: 1\.0.*id: 007, .* # by the door\n.*soften: true/s);
  });

  test("the command says how to judge the other steps, and overwrites nothing unasked", async () => {
    const { folder: cwd } = room();
    const { stdout, stderr } = await dackf(["calibrate", "room.yaml", "--to", "300"], { cwd });
    expect(stdout).toMatch(/^007 +range +300 +\d\.\d% +0 +0\.\d+ +1\.000 +1\.0\d+ +2\.000 +0\.002\d+$/m);
    expect(stdout).toContain("To judge only the 300 after them, add --set 'truth.from=300'");
    expect(stderr).toContain("warning: node rare: left alone");
    expect(readFileSync(join(cwd, "calibrated.yaml"), "utf8")).toContain("file: readings.csv");
    expect((await dackf(["calibrate", "room.yaml"], { cwd })).stderr).toMatch(/calibrated.yaml exists.*--force/);
  });
});

test("a three-phase model is refused, since its signal would be taken for noise", async () => {
  const rows = range(100).map((at) => [at / 1000, Math.cos(at), Math.sin(at), 50].join());
  const folder = scratch();
  put(folder, "grid.csv", ["time_s,x,y,f", ...rows].join("\n"));
  const file = join(folder, "grid.csv");
  const topology = {
    model: { type: "three-phase" },
    nodes: [{ id: "a" }],
    observations: { file, re: "x", im: "y" },
    truth: { file, value: "f" },
  };
  await expect(calibrate(topology)).rejects.toThrow(/three-phase model's readings do not follow from its truth/);
});
