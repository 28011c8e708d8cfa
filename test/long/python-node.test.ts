import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { nodeFlags, runWith } from "../support/foreign-nodes.ts";
import { isWhole, liveCluster } from "../support/live-cluster.ts";
import { dackfJson, startDackf } from "../support/processes.ts";
import { PYTHON, python } from "../support/python.ts";
import { ROOT } from "../support/resources.ts";

describe.skipIf(!PYTHON)("the Python node", () => {
  test.each([
    ["widely-linear", "metropolis"],
    ["gaps", "laplacian"],
    ["singular", "uniform"],
  ])("agrees on the case %s, with %s weights", async (name, weights) => {
    const file = join(ROOT, "test/cases", name, "topology.json");
    const { nodes } = await runWith(file, "--in-process", "--steps", "1");
    const flags = nodeFlags(python(), nodes[1].id);
    const { folder, steps, ...summary } = await runWith(file, "--weights", weights, "--processes", "1", ...flags);
    expect(summary.nodes[1].steps).toBe(steps);
    expect(await dackfJson(["replay", folder, "--tolerance"])).toMatchObject({ same: true, steps });
  });

  test("goes on without a frozen neighbour, and comes back from a freeze and a real kill", async () => {
    const run = await liveCluster({ clock: { deadlineMs: 300 } }, nodeFlags(`exec ${python()}`, 2));
    for (const id of [3, 2]) {
      await run.nextRecord(isWhole);
      const pid = run.pidOf(id);
      process.kill(pid, "SIGSTOP");
      await run.nextRecord(({ absent }) => `${absent}` === `${id - 1}`);
      process.kill(pid, "SIGCONT");
    }
    await run.nextRecord(isWhole);
    process.kill(run.pidOf(2), "SIGKILL");
    await run.launcher.says(/the command for node 2 was ended by SIGKILL/);
    await run.fault("restart", "2");
    await run.nextRecord(isWhole);
    await run.stop();
    expect(await dackfJson(["replay", run.folder, "--tolerance"])).toMatchObject({ same: true });
  });

  test("exits with a dead clock, and the waiting launcher starts it again for the next", async () => {
    const run = await liveCluster({}, ["--processes", "1", ...nodeFlags(python(), 2)]);
    process.kill(run.live().clockPid, "SIGKILL");
    await run.logs(2, ({ msg }) => msg === "the clock has gone");
    const resumed = startDackf(["resume", run.folder, "--no-report"]);
    await resumed.says(/keeps its own commands/);
    await run.nextRecord(isWhole);
    await run.logs(2, ({ msg }) => msg.includes("joined"));
    resumed.child.kill("SIGINT");
    expect(await resumed.done).toMatchObject({ code: 130, stdout: expect.stringContaining("Node 2 was started by") });
    expect(await dackfJson(["replay", run.folder, "--tolerance"])).toMatchObject({ same: true });
  });
});
