import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectSameTable, readCsv, readNodeTable } from "./support/estimates.ts";
import { liveCluster, smallTopology, watchFolder } from "./support/live-cluster.ts";
import { dackf, dackfJson, isAlive, put, scratch, start, startDackf, until } from "./support/processes.ts";
import { ROOT } from "./support/resources.ts";

const PATIENT = { deadlineMs: 30_000 };
const text = (...path) => readFileSync(join(...path), "utf8");

test("two clusters at once, and one process, all give the same bits, and each node logs its story", async () => {
  const cwd = scratch();
  const file = put(cwd, "net.json", smallTopology({ clock: PATIENT, filter: { rounds: 2 } }));
  const runs = await Promise.all(
    [["--log-level", "debug"], ["--log-level", "warn"], ["--in-process"]].map((flags) =>
      dackfJson(["run", file, ...flags], { cwd }),
    ),
  );
  const folders = runs.map(({ folder }) => join(cwd, folder));
  expect(new Set(folders).size).toBe(3);
  expect(folders).toContain(realpathSync(join(cwd, "runs/latest")));
  for (const name of ["estimates.csv", "observations.csv", "truth.csv"])
    expect(new Set(folders.map((folder) => text(folder, name))).size).toBe(1);
  expect(runs[0]).toMatchObject({
    version: 1,
    complete: true,
    steps: 20,
    messages: 20 * 8 * 3,
    bytes: runs[2].bytes,
    payloadBytes: 20 * 8 * (16 + 2 * 32),
    mse: runs[2].mse,
  });

  expect(runs[2].payloadBytes).toBe(runs[0].payloadBytes);

  const [verbose, quiet] = folders.map(watchFolder);
  const pids = ["clock", 1, 2, 3, 4].map(verbose.pidOf);
  expect(new Set(pids).size).toBe(5);
  expect(pids.filter(isAlive)).toEqual([]);
  const events = verbose.log(1).map(({ event }) => event);
  expect(events.filter((event) => event === "link-up")).toHaveLength(2);
  expect(events).toEqual(expect.arrayContaining(["start", "sent", "received", "end"]));
  const story = verbose.log(1).findLast(({ event }) => event === "step");
  const [re, im] = readNodeTable(join(folders[0], "estimates.csv")).get("20,1,1");
  const truth = readCsv(join(folders[0], "truth.csv")).at(-2);
  expect(story).toMatchObject({
    node: "1",
    step: 20,
    heard: {
      gather: ["2", "4"],
      rounds: [
        ["2", "4"],
        ["2", "4"],
      ],
    },
    weights: { 1: 1 / 3, 2: 1 / 3, 4: 1 / 3 },
  });
  expect(story.estimate[0]).toEqual([re, im]);
  expect(story.local[0]).not.toEqual([re, im]);
  expect(story.error[0]).toBeCloseTo(Math.hypot(re - truth.re, im - truth.im), 12);
  expect(story.gatherMs + story.diffuseMs).toBeGreaterThan(0);
  expect(quiet.log(1).filter(({ level }) => level < 40)).toEqual([]);
});

test("Ctrl-C keeps every finished step, exits 130 and leaves no process", async () => {
  const run = await liveCluster();
  const pids = ["clock", 1, 2, 3, 4].map(run.pidOf);
  for (const pid of pids.slice(1)) process.kill(pid, "SIGINT");
  expect((await run.stop()).code).toBe(130);
  expect(pids.filter(isAlive)).toEqual([]);
  expect(run.summary()).toMatchObject({ complete: false, state: "stopped", steps: run.records().length, faults: [] });
  expect((await dackf(["resume", run.folder])).stderr).toContain("stopped on purpose");
});

test("the launcher's death leaves no process, not even frozen ones", async () => {
  const run = await liveCluster();
  const pids = ["clock", 1, 2, 3, 4].map(run.pidOf);
  for (const pid of [pids[0], pids[2]]) process.kill(pid, "SIGSTOP");
  run.launcher.child.kill("SIGKILL");
  await until(() => !pids.some(isAlive));
  expect(run.summary().state).toBe("abandoned");
});

test("processes may start in any order, and the clock says whom it is waiting for", async () => {
  const cwd = scratch();
  const file = put(cwd, "net.json", smallTopology({ network: { type: "line", count: 2 }, clock: PATIENT }));
  // The first node dials a port where no clock is yet.
  const placeholder = createServer((socket) => socket.destroy());
  await new Promise((resolve) => placeholder.listen(0, "127.0.0.1", resolve));
  const { port } = placeholder.address();
  const node = (place) =>
    start(process.execPath, [join(ROOT, "dist/node.cjs"), `--clock=ws://127.0.0.1:${port}`, `--place=${place}`]);
  const first = node(2);
  await new Promise((resolve) => placeholder.once("connection", () => placeholder.close(resolve)));

  const clock = startDackf(["clock", file, "--port", `${port}`, "--dashboard", "0"], { cwd });
  await clock.says(/waiting for node 1 to connect/);
  const spare = await node(3).done;
  expect(spare).toMatchObject({ code: 0, stdout: expect.stringMatching(/^[^\n]*is spare[^\n]*\n$/) });
  const ends = await Promise.all([clock.done, first.done, node(1).done]);
  expect(ends.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(watchFolder(join(cwd, "runs/latest")).summary()).toMatchObject({ complete: true, faults: [] });
});

test.each([[[]], [["--in-process"]]])("an overflow names its step, and writes no NaN or null %j", async (flags) => {
  const cwd = scratch();
  const model = { type: "linear", F: 1e20, Q: 1, initial: { covariance: 1 } };
  const file = put(cwd, "net.json", { model, nodes: [{ id: 1, H: 0, R: 1 }] });
  const { code, stderr } = await dackf(["run", file, "--out", "run", ...flags], { cwd });
  expect(code).toBe(1);
  expect(stderr).toMatch(/overflowed at step 8/);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(watchFolder(join(cwd, "run")).summary()).toMatchObject({ state: "failed", steps: 7 });
  for (const name of ["estimates.csv", "truth.csv", "summary.json", "logs/node-1.jsonl"])
    expect(text(cwd, "run", name)).not.toMatch(/NaN|null|Infinity/);
});

test("awkward ids stay text in file names and tables, and a run's readings can be played again", async () => {
  const cwd = scratch();
  const ids = ["../up", "=1+1", 'a,"b"', "--id=x", "__proto__"];
  const topology = smallTopology({
    name: "../$(x)",
    steps: 3,
    clock: PATIENT,
    network: undefined,
    nodes: ids.map((id) => ({ id })),
    links: ids.slice(1).map((id) => [ids[0], id]),
  });
  const { folder } = await dackfJson(["run", put(cwd, "net.json", topology)], { cwd });
  expect(folder).toMatch(/^runs\/x-\d+T\d+Z$/);
  expect(readdirSync(join(cwd, folder, "logs")).sort()).toEqual([
    "clock.jsonl",
    "node-%3D1%2B1.jsonl",
    "node---id%3Dx.jsonl",
    "node-..%2Fup.jsonl",
    "node-__proto__.jsonl",
    "node-a%2C%22b%22.jsonl",
  ]);
  expect([...new Set(readCsv(join(cwd, folder, "estimates.csv")).map(({ node }) => node))]).toEqual([
    "../up",
    "'=1+1",
    'a,"b"',
    "'--id=x",
    "__proto__",
  ]);

  const again = put(cwd, "again.json", { ...topology, observations: { file: join(folder, "observations.csv") } });
  await dackfJson(["run", again, "--in-process", "--out", "again"], { cwd });
  expectSameTable(
    readNodeTable(join(cwd, "again/estimates.csv")),
    readNodeTable(join(cwd, folder, "estimates.csv")),
    0,
  );
  expect(existsSync(join(cwd, "again/truth.csv"))).toBe(false);
});

test.each([
  [["run", "missing.yaml"], /missing.yaml: there is no such file/],
  [["run", "bad.yaml"], /bad.yaml:1: stps: unknown key/],
  [["run", "net.json", "--steps", "1.5"], /whole number/],
  [["run", "net.json", "--algorithm", "central-ackf"], /add --in-process/],
  [["run", "net.json", "--out", "."], /not empty/],
  [["check", "net.json", "--set", "filter.rounds=0"], /the option that sets filter.rounds: this must be at least 1/],
  [["replay", "."], /not a run folder/],
])("%j exits 2, with no stack trace and no run folder", async (args, message) => {
  const cwd = scratch();
  put(cwd, "bad.yaml", "stps: 1");
  put(cwd, "net.json", smallTopology());
  const { code, stdout, stderr } = await dackf(args, { cwd });
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(readdirSync(cwd).sort()).toEqual(["bad.yaml", "net.json"]);
});

test("check counts the nodes, links and components", async () => {
  const file = put(
    scratch(),
    "net.json",
    smallTopology({
      network: undefined,
      nodes: [{ id: 1 }, { id: 2 }, { id: 3 }],
      links: [
        [1, 2],
        [2, 1],
      ],
    }),
  );
  expect(await dackfJson(["check", file])).toMatchObject({ nodes: 3, links: 1, components: 2 });
});
