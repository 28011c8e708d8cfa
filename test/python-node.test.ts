import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { nodeFlags, runWith, stormyTopology, trafficOf } from "./support/foreign-nodes.ts";
import { smallTopology } from "./support/live-cluster.ts";
import { dackf, dackfJson, put, scratch } from "./support/processes.ts";
import { EXAMPLE, PYTHON, python } from "./support/python.ts";

describe.skipIf(!PYTHON)("the Python node", () => {
  test("runs through every fault, sends what dackf's node sends, and replays only with a tolerance", async () => {
    const [mixed, alone] = await Promise.all([
      runWith(stormyTopology(), "--processes", "1", ...nodeFlags(python(), 2, 3)),
      runWith(stormyTopology(), "--in-process"),
    ]);
    expect(mixed.faults).toEqual(alone.faults);
    expect(trafficOf(mixed)).toEqual(trafficOf(alone));
    expect(mixed.mse[0]).toBeCloseTo(alone.mse[0], 10);
    expect(await dackf(["replay", mixed.folder])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("--tolerance"),
    });
    expect(await dackfJson(["replay", mixed.folder, "--tolerance"])).toMatchObject({
      same: true,
      steps: 40,
      tolerance: 1e-9,
    });
  });

  test("is rejected by the tolerance if its noise is a thousandth off, even in tiny units", async () => {
    const source = readFileSync(EXAMPLE, "utf8").replace("return np.block(blocks)", "$& * 1.001");
    const wrong = put(scratch(), "wrong.py", source);
    const tiny = smallTopology({
      model: { type: "linear", F: 0.9, Q: 1e-24, initial: { covariance: 1e-24 } },
      sensors: { H: 1, R: 1e-24 },
    });
    const replayed = async (script) => {
      const { folder } = await runWith(tiny, "--processes", "1", ...nodeFlags(python(script), 2));
      return dackf(["replay", folder, "--tolerance"]);
    };
    expect(await Promise.all([EXAMPLE, wrong].map(replayed))).toMatchObject([
      { code: 0 },
      { code: 1, stdout: expect.stringContaining("differs first at step 1") },
    ]);
  });

  test("ends a run that it cannot do, and says why", async () => {
    await expect(
      runWith(smallTopology(), "--algorithm", "d-ckf", "--processes", "1", ...nodeFlags(python(), 2)),
    ).rejects.toThrow("exited with 1: dackf: node 2, in Python, cannot run d-ckf");
  });
});
