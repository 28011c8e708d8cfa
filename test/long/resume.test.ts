// Clocks that die, and those that follow them, as real processes.
import { readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isWhole, liveCluster, smallTopology, watchFolder } from "../support/live-cluster.ts";
import { dackf, dackfJson, dropLastLines, isAlive, put, scratch, startDackf, until } from "../support/processes.ts";

const PATIENT = { deadlineMs: 60_000, intervalMs: 10 };

async function killClock(run) {
  const { clockPid } = run.live();
  process.kill(clockPid, "SIGKILL");
  await until(() => !isAlive(clockPid));
}

/** Stops the latest clock. The first launcher must then end too. */
async function stop(run) {
  process.kill(run.live().clockPid, "SIGTERM");
  expect((await run.launcher.done).code).toBe(130);
}

async function expectSameAsInProcess({ file, cwd, folder, records }) {
  const flags = ["--in-process", "--no-report", "--interval", "0", "--steps", `${records().length}`];
  await dackfJson(["run", file, ...flags, "--out", "alone"], { cwd });
  for (const name of ["estimates.csv", "observations.csv", "truth.csv"])
    expect(readFileSync(join(folder, name), "utf8")).toBe(readFileSync(join(cwd, "alone", name), "utf8"));
}

test.each([[[]], [["--processes", "2"]]])(
  "a run whose clock is killed again and again equals one in a single process %j",
  async (flags) => {
    const faults = [
      { at: 5, kill: 3, for: 145 },
      { at: 60, pause: 2, for: 60 },
      { at: 100, kill: 4, for: 50 },
    ];
    const run = await liveCluster({ clock: PATIENT, faults }, flags);
    const nodePid = run.pidOf(1);
    // The last is while the clock waits for the nodes that it restarts.
    for (const step of [14, 99, 149]) {
      await until(() => run.records().length >= step);
      const { clockPid } = run.live();
      await killClock(run);
      startDackf(["resume", run.folder, "--no-report"]);
      await until(() => run.live().clockPid !== clockPid);
    }
    await run.nextRecord(({ step }) => step > 160);
    await stop(run);
    expect(run.pidOf(1)).toBe(nodePid);
    expect(new Set(run.incidents().map(({ kind }) => kind))).toEqual(new Set(["clock-resumed"]));
    await expectSameAsInProcess(run);
  },
);

test("of several resumes at once, one gets the folder, and a clock that is only frozen keeps it", async () => {
  const run = await liveCluster({ clock: PATIENT });
  const resume = () => dackf(["resume", run.folder, "--no-report"]);
  const { clockPid } = run.live();
  process.kill(clockPid, "SIGSTOP");
  expect(await resume()).toMatchObject({ code: 2, stderr: expect.stringContaining(`running, as process ${clockPid}`) });
  await killClock(run);
  const codes = [];
  const resumes = [1, 2, 3, 4].map(async () => {
    const { code } = await resume();
    codes.push(code);
  });
  await until(() => codes.length >= 3);
  await run.nextRecord();
  await stop(run);
  await Promise.all(resumes);
  expect(codes).toEqual([2, 2, 2, 130]);
  expect(readdirSync(run.folder).filter((name) => name.startsWith("lock"))).toEqual([]);
  await expectSameAsInProcess(run);
});

test("a resumed run keeps its own folder when runs/latest moves on", async () => {
  const cwd = scratch();
  const file = put(cwd, "first.json", smallTopology({ steps: 1_000_000, clock: PATIENT }));
  const launcher = startDackf(["run", file, "--no-report"], { cwd });
  await watchFolder(join(cwd, "runs/latest")).nextRecord();
  const first = watchFolder(realpathSync(join(cwd, "runs/latest")));
  await killClock(first);
  const resumed = startDackf(["resume", "--no-report"], { cwd });
  await first.nextRecord();
  const second = await dackfJson(["run", put(cwd, "second.json", smallTopology()), "--in-process"], { cwd });
  await first.nextRecord();
  resumed.child.kill("SIGINT");
  await Promise.all([resumed.done, launcher.done]);
  expect(first.summary()).toMatchObject({ name: "first", state: "stopped", steps: first.records().length });
  expect(watchFolder(join(cwd, second.folder)).summary()).toMatchObject({ name: "second", complete: true, steps: 20 });
});

test("a second `dackf clock` leaves a live run alone, and adopts a dead one", async () => {
  const cwd = scratch();
  const file = put(cwd, "net.json", smallTopology());
  const startClock = async (port = 0) => {
    const clock = startDackf(["clock", file, "--port", `${port}`, "--dashboard", "0"], { cwd });
    return { ...clock, folder: (await clock.says(/steps of d-ackf, in (runs\/[\w-]+)/))[1] };
  };
  const first = await startClock();
  const { port } = watchFolder(join(cwd, first.folder)).live();
  expect((await dackf(["clock", file, "--port", `${port}`], { cwd })).stderr).toContain("the port is in use");
  expect(realpathSync(join(cwd, "runs/latest"))).toBe(join(cwd, first.folder));
  expect((await startClock()).folder).not.toBe(first.folder);
  first.child.kill("SIGKILL");
  await first.done;
  expect((await startClock()).folder).toBe(first.folder);
});

test("a table that has lost its last rows is resumed from its last whole step, without its logs too", async () => {
  const run = await liveCluster({ clock: PATIENT });
  await until(() => run.records().length > 10);
  await killClock(run);
  dropLastLines(join(run.folder, "estimates.csv"), 30);
  rmSync(join(run.folder, "logs"), { recursive: true });
  await startDackf(["resume", run.folder, "--no-report"]).says(/estimates.csv: this is damaged.* goes on from step/);
  await run.nextRecord();
  await stop(run);
  expect(run.records().filter(({ absent }) => absent)).toEqual([]);
  await run.expectReplay();
});

test("a run in which every node died can be resumed, with new ones", async () => {
  const run = await liveCluster({ clock: { patienceMs: 300, startTimeoutMs: 3_600_000 } });
  process.kill(run.pidOf(1), "SIGKILL");
  await run.nextRecord(({ absent }) => absent);
  for (const id of [2, 3, 4]) process.kill(run.pidOf(id), "SIGKILL");
  await run.launcher.done;
  const resumed = startDackf(["resume", run.folder, "--no-report"]);
  // Those that died before the last step stay dead, and the kills above may straddle a step.
  const { absent = [] } = await run.nextRecord();
  for (const node of absent) await run.fault("restart", `${node + 1}`);
  await run.nextRecord(isWhole);
  resumed.child.kill("SIGINT");
  expect((await resumed.done).stderr).toContain("new ones start, with no memory");
  await run.expectReplay();
});

test("a live kill with an end is outlasted by a later kill, and a harmless live delay gets a warning", async () => {
  const run = await liveCluster();
  await run.post("pace", { paused: true });
  const at = `${run.records().length + 5}`;
  const { faults } = await run.fault("kill", "2", "--at", at, "--for", "3");
  expect(faults.map(({ description }) => description)).toEqual(["kill 2", "restart 2"]);
  await run.fault("kill", "2", "--at", `${faults[0].step + 1}`);
  expect((await run.fault("kill", "2", "--at", at, "--for", "2")).faults).toEqual([faults[0]]);
  expect((await dackf(["fault", "delay", "100", "--run", run.folder])).stderr).toContain("within the deadline");
  await run.post("pace", { paused: false });
  await until(() => run.records().length > faults[1].step + 2);
  expect(run.records().at(-1).absent).toEqual([1]);
  await run.stop();
  expect(run.summary().faults.map(({ kind }) => kind)).not.toContain("restart");
});

test("if the clock stays away, the nodes exit with a message, and the folder can still be finished", async () => {
  const run = await liveCluster({ steps: 100, clock: { patienceMs: 300 } });
  process.kill(run.live().clockPid, "SIGKILL");
  expect(await run.launcher.done).toMatchObject({ code: 1, stderr: expect.stringContaining("the clock died") });
  expect(run.log(1).at(-1).msg).toMatch(/no clock at .* for 0.3 s/);
  expect((await dackf(["run", run.file, "--out", run.folder, "--seed", "2"])).stderr).toContain("not empty");
  expect(await dackfJson(["run", run.file, "--out", run.folder])).toMatchObject({ complete: true, steps: 100 });
  await run.expectReplay();
});

test("nodes whose launcher is suspended are not given up for lost", async () => {
  const run = await liveCluster({ network: { type: "line", count: 2 }, clock: { ...PATIENT, patienceMs: 3_600_000 } });
  const { pid } = run.launcher.child;
  await killClock(run);
  process.kill(pid, "SIGSTOP");
  const refused = await dackf(["resume", run.folder]).finally(() => process.kill(pid, "SIGCONT"));
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining(`process ${pid}, which does not answer`) });
});
