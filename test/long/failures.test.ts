// Real failures, caused from outside, on real processes.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { WebSocket } from "ws";
import { isWhole, liveCluster, smallTopology, watchFolder } from "../support/live-cluster.ts";
import { CLI, dackf, dackfJson, isAlive, put, scratch, start, startDackf, until } from "../support/processes.ts";

const without = (node) => (record) => `${record.absent}` === `${node}` && !record.irregular;

test("a node that is killed by hand stays dead until it is asked back, and then rejoins as a new process", async () => {
  const run = await liveCluster({ clock: { deadlineMs: 60_000 } });
  const following = startDackf(["logs", run.folder, "--follow", "--event", "link-down,end", "--node", "1,clock"]);
  const victim = run.pidOf(2);
  const before = run.records().length;
  process.kill(victim, "SIGKILL");
  const { step } = await run.nextRecord(without(1));
  const storiesOf = (pid) => run.log(2).filter((line) => line.event === "step" && line.pid === pid);
  expect(storiesOf(victim).length).toBeGreaterThanOrEqual(before);
  expect((await run.logs(1, (line) => line.step === step && line.event === "step")).weights).toEqual({
    1: 2 / 5,
    4: 3 / 5,
  });
  await following.says(/the link to node 2 is down/);
  await run.nextRecord(without(1));

  const { faults } = await run.fault("restart", "2");
  await run.nextRecord(isWhole);
  expect(run.pidOf(2)).not.toBe(victim);
  expect(storiesOf(run.pidOf(2))[0]).toMatchObject({
    step: faults[0].step,
    joining: true,
    weights: { 1: 0.5, 3: 0.5 },
  });

  await run.fault("loss", "50%", "1", "2", "--for", "5");
  await run.fault("bias", "3", "--by", "9+1j");
  await run.fault("partition", "1,2");
  await run.nextRecord(({ irregular }) => irregular?.length === 4);
  expect(await dackf(["fault", "kill", "9", "--run", run.folder])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no node "9"'),
  });
  const churn = await dackf([..."fault churn links --up 200 --down 20 --run".split(" "), run.folder]);
  expect(churn.stdout).toMatch(/^The first 10 changes .* will make are:\n(step \d+: .*\n){10}$/);
  await run.stop();
  expect((await following.done).code).toBe(0);
  expect(run.summary().faults.map(({ kind }) => kind)).toEqual(
    expect.arrayContaining(["disconnected", "restart", "loss", "bias", "partition"]),
  );
  await run.expectReplay();
});

test("a frozen node costs one deadline, and rejoins with its memory when it thaws", async () => {
  const run = await liveCluster({ clock: { deadlineMs: 700 } });
  await run.nextRecord(isWhole);
  const pid = run.pidOf(2);
  const since = run.records().length;
  process.kill(pid, "SIGSTOP");
  for (let times = 0; times < 5; times++) await run.nextRecord(without(1));
  process.kill(pid, "SIGCONT");
  await run.nextRecord(isWhole);
  const later = run.records().slice(since);
  expect(
    later
      .flatMap(({ incidents = [] }) => incidents)
      .filter(({ node }) => node === 1)
      .map(({ kind }) => kind),
  ).toEqual(["suspected", "returned"]);
  expect(later.flatMap(({ irregular = [] }) => irregular).findLast(({ node }) => node === 1).known).toBeGreaterThan(0);
  expect(run.pidOf(2)).toBe(pid);

  expect(await dackf(["fault", "restart", "2", "--run", run.folder])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("kill it first"),
  });
  process.kill(pid, "SIGSTOP");
  await run.nextRecord(without(1));
  await run.fault("restart", "2");
  await run.nextRecord(isWhole);
  expect(isAlive(pid)).toBe(false);
  await run.stop();
  await run.expectReplay();
});

test("a run ends while a node is frozen, without waiting for it", async () => {
  // Any wait for the frozen node would outlast the test.
  const run = await liveCluster({
    clock: { deadlineMs: 3_600_000, patienceMs: 3_600_000 },
    faults: [{ at: 1, pause: 2 }],
    steps: 100,
  });
  const pid = run.pidOf(2);
  process.kill(pid, "SIGSTOP");
  expect((await run.launcher.done).code).toBe(0);
  expect(isAlive(pid)).toBe(false);
});

test("if every node is dead, the clock waits and then exits with a message", async () => {
  const run = await liveCluster({ network: { type: "line", count: 2 }, clock: { patienceMs: 300 } });
  for (const id of [1, 2]) process.kill(run.pidOf(id), "SIGKILL");
  expect(await run.launcher.done).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/every node is dead at step \d+, and none came back/),
  });
});

test("strangers at the clock's port are refused and logged, and the run goes on", async () => {
  const run = await liveCluster({ network: { type: "line", count: 2 } });
  const { port, token } = run.live();
  const url = `ws://127.0.0.1:${port}`;
  await once(new WebSocket(url), "error");
  const stale = new WebSocket(url, { headers: { authorization: `Bearer ${token}` } });
  await once(stale, "open");
  stale.send(
    JSON.stringify({ type: "hello", protocol: 1, node: "1", run: "another", step: 0, pid: 1, standby: false }),
  );
  await once(stale, "close");
  await until(() => run.log("clock").filter(({ event }) => event === "refused").length === 2);
  await run.nextRecord(isWhole);
  expect(run.incidents()).toEqual([]);
});

test("every scripted fault gives the same bits over real processes as in one, and a kill ends the real process", async () => {
  const cwd = scratch();
  const faults = [
    { at: 1, kill: 4, for: 3 },
    { at: 5, kill: 2, for: 2 },
    { at: 6, pause: 1, for: 3 },
    { at: 10, partition: [[1, 2]], for: 2 },
    { at: 12, cut: [3, 4], oneWay: true, for: 4 },
    { at: 14, loss: 0.3, for: 6 },
    { at: 20, loss: 0.3, burst: 3, for: 6 },
    { at: 24, delay: 59_000, jitter: 3000, for: 5 },
    { at: 8, stick: 3, for: 4 },
    { at: 15, bias: 1, by: 3 },
    { at: 16, silent: 2 },
    { at: 28, churn: "links", up: 5, down: 2 },
    { at: 30, churn: "nodes", up: 12, down: 2 },
  ];
  const file = put(
    cwd,
    "net.json",
    smallTopology({ steps: 40, faults, clock: { deadlineMs: 60_000 }, filter: { rounds: 2 } }),
  );
  const [apart, together] = await Promise.all([
    dackfJson(["run", file, "--out", "a"], { cwd }),
    dackfJson(["run", file, "--out", "b", "--in-process"], { cwd }),
  ]);
  expect(readFileSync(join(cwd, "a/estimates.csv"), "utf8")).toBe(readFileSync(join(cwd, "b/estimates.csv"), "utf8"));
  expect({ ...apart, folder: "", stepsPerSecond: 0 }).toEqual({ ...together, folder: "", stepsPerSecond: 0 });
  expect(Math.min(apart.lost, apart.late)).toBeGreaterThan(0);
  const pidAt = (step) =>
    watchFolder(join(cwd, "a"))
      .log(2)
      .find((line) => line.event === "step" && line.step === step).pid;
  expect(pidAt(7)).not.toBe(pidAt(4));
});

test.each([[["--log-level", "warn"]], [[]], [["--in-process", "--log-level", "warn"]]])(
  "a file that can grow no more ends the run, and what was written stays readable %j",
  async (flags) => {
    const cwd = scratch();
    const file = put(cwd, "net.json", smallTopology({ steps: 1_000_000, network: { type: "line", count: 2 } }));
    const { code, stderr } = await start(
      "bash",
      ["-c", 'ulimit -f 100 && exec "$@"', "-", process.execPath, CLI, "run", file, "--out", "run", ...flags],
      { cwd },
    ).done;
    expect(code).toBe(1);
    expect(stderr).toMatch(/dackf: cannot write .*limit on file size/);
    const run = watchFolder(join(cwd, "run"));
    expect(run.summary()).toMatchObject({ state: "failed", steps: run.records().length });
    await run.expectReplay();
  },
);
