import { join } from "node:path";
import { expect, test } from "vitest";
import { smallTopology, watchFolder } from "../support/live-cluster.ts";
import { CLI, put, scratch, start } from "../support/processes.ts";
import { ROOT } from "../support/resources.ts";

test("20 processes finish and replay exactly after random real kills, pauses and restarts", async () => {
  const { code, stdout, stderr } = await start(process.execPath, ["--import", "tsx", "scripts/soak.ts", "12"], {
    cwd: ROOT,
  }).done;
  expect(code, stderr).toBe(0);
  expect(stdout).toContain("replay exactly");
});

test.each([[[]], [["--in-process"]]])(
  "a full disk ends the run with a clear error, and what was written stays readable %j",
  async (flags) => {
    const cwd = scratch();
    const file = put(cwd, "net.json", smallTopology({ steps: 1_000_000, clock: { intervalMs: 1 } }));
    // A small file system that only this command sees.
    const script =
      'mkdir disk && mount -t tmpfs -o size=2m tmpfs disk && "$@"; status=$?; cp -r disk/run run; exit $status';
    const command = [process.execPath, CLI, "run", file, "--out", "disk/run", ...flags];
    const { code, stderr } = await start(
      "unshare",
      ["--map-root-user", "--mount", "bash", "-c", script, "-", ...command],
      { cwd },
    ).done;
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(/dackf: cannot write .*: the disk is full\n$/),
    });
    const run = watchFolder(join(cwd, "run"));
    expect(run.summary()).toMatchObject({ state: "failed", steps: run.records().length });
    expect(run.records().length).toBeGreaterThan(50);
    await run.expectReplay();
  },
);
