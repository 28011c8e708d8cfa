import { readFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "@dackf/estimation";
import { describe, expect, test } from "vitest";
import { bundleReleased } from "../../scripts/released-build.ts";
import { openPage } from "../support/browser.ts";
import { commandFor, nodeFlags } from "../support/foreign-nodes.ts";
import { judgedTopology } from "../support/judged-recording.ts";
import { watchFolder } from "../support/live-cluster.ts";
import { dackf, dackfJson, isAlive, put, scratch, startDackf, until } from "../support/processes.ts";
import { CHROMIUM, hasReleasedCommit, REFERENCE } from "../support/resources.ts";

test("a resumed run has the truth and the errors of one that was never interrupted", async () => {
  const cwd = scratch();
  const file = judgedTopology(cwd, { steps: 150, truth: { to: "14s" }, clock: { intervalMs: 20, deadlineMs: 60_000 } });
  const alone = await dackfJson(["run", file, "--in-process", "--interval", "0", "--no-report", "--out", "alone"], {
    cwd,
  });
  startDackf(["run", file, "--processes", "1", "--no-report", "--out", "run"], { cwd });
  const run = watchFolder(join(cwd, "run"));
  await run.nextRecord(({ judged }) => judged);
  const { clockPid } = run.live();
  process.kill(clockPid, "SIGKILL");
  await until(() => !isAlive(clockPid));
  put(cwd, "track.csv", "The folder has its own copy.");
  expect(await dackfJson(["resume", run.folder, "--no-report"])).toMatchObject({ judgedSteps: 136, mse: alone.mse });
  const [resumed, whole] = ["run", "alone"].map((folder) => readFileSync(join(cwd, folder, "truth.csv"), "utf8"));
  expect(resumed).toBe(whole);
});

test.skipIf(!hasReleasedCommit())("a released node gets no partial truth, and so keeps a sound log", async () => {
  const cwd = scratch();
  const node = await bundleReleased(scratch(), "packages/runtime/src/node/main.ts", "node.cjs", {
    external: ["pino", "ws"],
  });
  const flags = ["--processes", "1", "--no-report", "--out", "run", ...nodeFlags(commandFor(node), 2)];
  expect(await dackfJson(["run", judgedTopology(cwd), ...flags], { cwd })).toMatchObject({ judgedSteps: 15 });
  const [own, released] = [1, 2].map((id) => readFileSync(join(cwd, `run/logs/node-${id}.jsonl`), "utf8"));
  expect(own).toContain('"error":');
  expect(released).toContain("step 20");
  expect(released).not.toContain("NaN");
});

test("Compose files and Swarm stacks give the clock the truth's file", async () => {
  const cwd = scratch();
  const file = judgedTopology(cwd);
  for (const flags of [[], ["--swarm"]]) {
    const out = `stack${flags.length}.yml`;
    expect((await dackf(["compose", file, "--out", out, ...flags], { cwd })).code).toBe(0);
    expect(readFileSync(join(cwd, out), "utf8")).toContain("/work/input/track.csv");
  }
});

test("a run that ends before its truth begins says so, and is reported by its innovations", async () => {
  const cwd = scratch();
  const { stdout } = await dackf(["run", judgedTopology(cwd), "--steps", "4", "--in-process", "--out", "run"], { cwd });
  expect(stdout.match(/No step of this run has a truth/g)).toHaveLength(1);
  expect(readFileSync(join(cwd, "run/report.html"), "utf8")).toContain("Innovations over time");
});

test.skipIf(!CHROMIUM)("the dashboard shows errors where there is a truth, and says where there is none", async () => {
  const cwd = scratch();
  await dackfJson(["run", judgedTopology(cwd), "--in-process", "--no-report", "--out", "run"], { cwd });
  const [link] = await startDackf(["view", "run"], { cwd }).says(/http:\S+/);
  const { page, problems } = await openPage(link);
  await page.getByRole("heading", { name: /Error by step/ }).waitFor();
  await page.getByRole("slider").fill("10");
  await page.getByText("truth", { exact: true }).waitFor();
  await page.getByRole("slider").fill("2");
  await page.getByText("this step has no truth").waitFor();
  await page.getByLabel("Show").selectOption("1");
  await page.getByRole("heading", { name: /Innovations by step/ }).waitFor();
  expect(problems).toEqual([]);
});

describe.skipIf(!REFERENCE)("public tracks, from the unedited files", () => {
  const data = (name) => join(REFERENCE, "data/tracking", name);
  const check = (ids, observations, truth) => {
    const model = { type: "constant-velocity", dt: "recording", noise: { variance: 1 }, initial: "vague" };
    const nodes = ids.map((id) => ({ id }));
    const topology = { model, sensors: { R: 1 }, nodes, observations, truth: { re: "x", im: "y", ...truth } };
    return dackfJson(["check", put(scratch(), "track.json", topology)]);
  };

  test("Hanyang's, in nanoseconds, within its authors' window", async () => {
    const observations = { file: data("hanyang-uwb/NLOS_B3/A{node}.csv"), value: "field.distanceFromTag" };
    const window = { from: 1.7330533121254057e18, to: 1.733053395250405e18 };
    const truth = { file: data("hanyang-uwb/NLOS_B3/trajectory.csv"), shift: "0.2s", ...window };
    expect(await check([3, 5, 9, 12], observations, truth)).toMatchObject({ steps: 1723, judgedSteps: 832 });
  });

  test("LIAS's, compressed and with no header, at a fifth of its rate", async () => {
    const header = ["time", ...range(24).map((at) => `a${Math.floor(at / 3)}t${at % 3}`)];
    const file = data("lias-uwb/UWB_dynamic_exp_fast.csv.gz");
    const truth = { file: data("lias-uwb/tag0-truth.csv"), from: "5s" };
    expect(await check(range(8), { file, header, value: "a{node}t0", every: "0.05s" }, truth)).toMatchObject({
      steps: 2697,
      judgedSteps: 2597,
    });
  });

  test("a Bluetooth track, whose truth is in the readings' own rows", async () => {
    const table = { file: data("ble-rssi/straight_01_all_sensors.mbd"), header: false, time: 1, node: 2 };
    const observations = { ...table, value: 4, otherNodes: "skip" };
    expect(await check(["000000000101", "b827eb4521b4"], observations, { ...table, re: 5, im: 6 })).toMatchObject({
      steps: 130,
      judgedSteps: 130,
    });
  });
});
