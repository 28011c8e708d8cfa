import { readFileSync } from "node:fs";
import { join } from "node:path";
import { neighbourLists, range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { packNodes } from "../packages/runtime/src/launcher/packing.ts";
import { isWhole, liveCluster, smallTopology, watchFolder } from "./support/live-cluster.ts";
import { dackf, dackfJson, isAlive, put, scratch, until } from "./support/processes.ts";

test.each([1, 2, 7, 8, 400, 999])(
  "%i packs of a shuffled 20×20 grid are even, and keep neighbours together",
  (count) => {
    const at = (row, col) => ((20 * row + col) * 137) % 400;
    const links = range(20).flatMap((row) =>
      range(19).flatMap((col) => [
        [at(row, col), at(row, col + 1)],
        [at(col, row), at(col + 1, row)],
      ]),
    );
    const packs = packNodes(neighbourLists(400, links), count);
    expect(packs).toHaveLength(Math.min(count, 400));
    expect(packs.flat().sort((a, b) => a - b)).toEqual(range(400));
    expect(packs.every(({ length }) => Math.abs(length - 400 / packs.length) < 1)).toBe(true);
    // Square tiles would cut 40(√count − 1) links, and a random split most of the 760.
    const cut = links.filter(([a, b]) => !packs.some((pack) => pack.includes(a) && pack.includes(b)));
    expect(cut.length).toBeLessThanOrEqual(2.5 * 40 * (Math.sqrt(count) - 1));
  },
);

test("nodes packed into processes give the in-process bits, under every kind of fault", async () => {
  const cwd = scratch();
  const faults = [
    { at: 3, kill: 2, for: 4 },
    { at: 4, cut: [4, 5], for: 3 },
    { at: 8, kill: 7, for: 1 },
    { at: 9, pause: 5, for: 2 },
    { at: 12, loss: 0.2 },
    { at: 18, kill: 9 },
  ];
  const network = { type: "ring", count: 9 };
  const file = put(
    cwd,
    "net.json",
    smallTopology({ network, faults, filter: { rounds: 2 }, clock: { deadlineMs: 30_000 } }),
  );
  const estimates = async (out, ...flags) => {
    await dackfJson(["run", file, "--no-report", "--out", out, ...flags], { cwd });
    return readFileSync(join(cwd, out, "estimates.csv"), "utf8");
  };
  expect(await estimates("packed", "--processes", "3")).toBe(await estimates("alone", "--in-process"));
  const pids = new Set(range(9).map((node) => watchFolder(join(cwd, "packed")).pidOf(node + 1)));
  expect([...pids].map(isAlive)).toEqual([false, false, false]);
});

test("a killed process takes its nodes with it, each can be restarted, and none outlives the launcher", async () => {
  const run = await liveCluster({}, ["--processes", "2"]);
  const pid = run.pidOf(1);
  const victims = [1, 2, 3, 4].filter((id) => run.pidOf(id) === pid);
  process.kill(pid, "SIGKILL");
  await run.nextRecord(({ absent }) => `${absent}` === `${victims.map((id) => id - 1)}`);
  await Promise.all(victims.map((id) => run.fault("restart", `${id}`)));
  await run.nextRecord(isWhole);
  const pids = new Set([1, 2, 3, 4].map(run.pidOf));
  expect(pids.size).toBe(2);
  run.launcher.child.kill("SIGKILL");
  await until(() => ![...pids].some(isAlive) && run.summary().state === "abandoned");
  await run.expectReplay();
});

test.each([
  [["--processes", "2", "--in-process"], "not both"],
  [["--set", "network.count=501"], "--processes N"],
])("%j is refused", async (flags, cause) => {
  const cwd = scratch();
  expect(await dackf(["run", put(cwd, "net.json", smallTopology()), ...flags], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(cause),
  });
});
