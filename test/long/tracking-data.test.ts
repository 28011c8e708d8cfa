// The public tracks, from their unedited files. The topologies hold only what the data's own notes say.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "@dackf/estimation";
import { describe, expect, test } from "vitest";
import { followPage } from "../support/manual-page.ts";
import { dackfJson, put, scratch } from "../support/processes.ts";
import { REFERENCE } from "../support/resources.ts";

const data = (name) => join(REFERENCE, "data/tracking", name);
const filter = { algorithm: "d-ackf", soften: true };
const modelOf = (variance, mean, spread) => ({
  type: "constant-velocity",
  dt: "recording",
  noise: { variance },
  initial: {
    mean: [mean, 0],
    covariance: [
      [spread, 0],
      [0, 2],
    ],
  },
});

/** x, y, z, and the authors' offset and scale. */
const ANCHORS = [
  [-3.4203, 3.0053, 1.0442, 0.1072, 1.0196],
  [0.0016, 3.011, 1.0446, 0.0178, 1.0434],
  [3.6056, 2.9795, 1.0463, 0.0617, 1.0231],
  [3.6011, -0.0008, 1.0422, 0.1147, 1.0144],
  [3.5674, -3.0087, 1.0443, 0.1678, 1.0149],
  [-0.0072, -2.9652, 1.0444, 0.1624, 1.0275],
  [-3.4673, -2.9587, 1.0445, 0.1922, 1.0195],
  [-3.4858, -0.0098, 1.0457, 0.2343, 1.0218],
];

const lias = ({ isCalibrated }) => ({
  model: modelOf(1, 0, 18),
  filter,
  sensors: { type: "range", R: 0.0025 },
  nodes: ANCHORS.map(([x, y, z, offset, scale], id) => ({
    id,
    position: [x, y],
    height: z - 0.97,
    ...(isCalibrated && { offset, scale }),
  })),
  links: range(8).map((id) => [id, (id + 1) % 8]),
  observations: {
    file: data("lias-uwb/UWB_dynamic_exp_fast.csv.gz"),
    header: ["time", ...range(24).map((at) => `a${Math.floor(at / 3)}t${at % 3}`)],
    value: "a{node}t0",
    every: "0.05s",
  },
  truth: { file: data("lias-uwb/tag0-truth.csv"), re: "x", im: "y", from: "5s" },
});

const OFFSETS = [-59.67, -58.86, -58.26, -61.51, -61.22, -58.36, -66.49, -57.94, -57.95, -64.32, -53.73, -58.79];
const TRACKS = ["straight_01", "zigzagging_without_rotation"];
const trackFile = (track) => data(`ble-rssi/${track}_all_sensors.mbd`);

/** Each receiver is linked to its three nearest. */
function bluetooth(track, { isCalibrated }) {
  const dongles = JSON.parse(/Dongles:\s*(\{.*\})/.exec(readFileSync(data("ble-rssi/tetam.dev"), "utf8"))[1]);
  const nodes = Object.entries(dongles).map(([id, [[x, y, z]]], at) => ({
    id,
    position: [x, y],
    height: z - 1.8,
    ...(isCalibrated ? { offset: OFFSETS[at], scale: 1.63 } : { offset: -60 }),
  }));
  const links = nodes.flatMap(({ id, position: [x, y] }) => {
    const distance = ({ position }) => Math.hypot(position[0] - x, position[1] - y);
    return nodes
      .toSorted((a, b) => distance(a) - distance(b))
      .slice(1, 4)
      .map((other) => [id, other.id]);
  });
  const table = { file: trackFile(track), header: false, time: 1 };
  return {
    model: modelOf(0.03, "10.35+8.8j", 72),
    filter,
    sensors: { type: "signal-strength", R: 5.2 ** 2 },
    nodes,
    links,
    observations: { ...table, node: 2, value: 4 },
    truth: { ...table, re: 5, im: 6, from: "5s" },
  };
}

async function errorOf(file, ...settings) {
  const flags = ["--in-process", "--no-report", "--log-level", "silent", ...settings.flatMap((set) => ["--set", set])];
  return Math.sqrt((await dackfJson(["run", file, ...flags], { cwd: scratch() })).mse[0]);
}

const saved = (topology) => put(scratch(), "topology.json", topology);

async function calibrated(file, ...flags) {
  return (await dackfJson(["calibrate", file, "--out", join(scratch(), "calibrated.yaml"), ...flags])).file;
}

describe.skipIf(!REFERENCE)("D-ACKF with soften", () => {
  test("follows Hanyang's tag to 0.42 m over real processes, by the commands in the manual", async () => {
    const cwd = scratch();
    cpSync(data("hanyang-uwb/NLOS_B3"), cwd, { recursive: true });
    expect(await followPage("docs/uwb.md", "uwb.yaml", cwd)).toContain("all 6,892 estimates are the same, bit for bit");
    const { mse, judgedSteps } = JSON.parse(readFileSync(join(cwd, "whole/summary.json"), "utf8"));
    expect(judgedSteps).toBe(832);
    expect(Math.sqrt(mse[0])).toBeLessThan(0.42);
    for (const file of ["whole/report.html", "track.csv", "calibrated.yaml"])
      expect(existsSync(join(cwd, file))).toBe(true);
  });

  test("follows LIAS's tag to 0.065 m with its authors' calibration", async () => {
    expect(await errorOf(saved(lias({ isCalibrated: true })))).toBeLessThan(0.065);
  });

  test("follows the Bluetooth beacon to 1.6 m on average", async () => {
    const [straight, zigzag] = await Promise.all(
      TRACKS.map((track) => errorOf(saved(bluetooth(track, { isCalibrated: true })))),
    );
    expect((straight + zigzag) / 2).toBeLessThan(1.6);
  });
});

describe.skipIf(!REFERENCE)("calibrate", () => {
  test("on the first half of LIAS gives 0.08 m on the second", async () => {
    const file = saved(lias({ isCalibrated: false }));
    const files = [file, await calibrated(file, "--to", "67s")];
    const [before, after] = await Promise.all(files.map((each) => errorOf(each, "truth.from=67s")));
    expect(before).toBeGreaterThan(0.15);
    expect(after).toBeLessThan(0.08);
  });

  test.each([TRACKS, TRACKS.toReversed()])("on the Bluetooth track %s helps on %s", async (fitted, judged) => {
    const file = saved(bluetooth(fitted, { isCalibrated: false }));
    const other = ["observations", "truth"].map((section) => `${section}.file=${trackFile(judged)}`);
    const [before, after] = await Promise.all([file, await calibrated(file)].map((each) => errorOf(each, ...other)));
    expect(after).toBeLessThan(before);
  });
});
