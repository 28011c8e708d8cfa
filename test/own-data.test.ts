import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { smallTopology } from "./support/live-cluster.ts";
import { dackf, dackfJson, put, scratch } from "./support/processes.ts";
import { REFERENCE } from "./support/resources.ts";

test("init writes a topology that runs, and bundled ones run by name", async () => {
  const cwd = scratch();
  expect((await dackf(["init"], { cwd })).code).toBe(0);
  expect(await dackfJson(["run", "topology.yaml", "--in-process", "--no-report"], { cwd })).toMatchObject({
    complete: true,
  });
  expect(await dackf(["init"], { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining("exists") });
  expect(await dackfJson(["check", "paper-ar2"], { cwd })).toMatchObject({ nodes: 10 });
  expect((await dackf(["check", "nope"], { cwd })).stderr).toContain("paper-projectile");
});

test("a fit to a run's own readings runs as it is, from another folder, on a graph from a file", async () => {
  const cwd = scratch();
  const model = { type: "ar", coefficients: [0.9], noise: { variance: 1, noncircularity: 0.9 } };
  await dackfJson(
    ["run", put(cwd, "net.json", smallTopology({ model, steps: 300 })), "--in-process", "--no-report", "--out", "run"],
    { cwd },
  );
  mkdirSync(join(cwd, "out"));
  const network = ["--network", put(cwd, "p.txt", "1 0 0\n2 1 0\n3 2 0\n4 3 0\n5 4 0\n"), "--radius", "1"];
  const fit = ["fit", "run/observations.csv", ...network, "--only", "1,2,3", "--out", "out/fitted.yaml"];
  expect((await dackf(fit, { cwd })).stdout).toContain("D-ACKF is worth having");
  expect(readFileSync(join(cwd, "out/fitted.yaml"), "utf8")).toContain("file: ../run/observations.csv");
  expect(await dackfJson(["check", join(cwd, "out/fitted.yaml")])).toMatchObject({
    nodes: 3,
    links: 2,
    steps: 300,
    recorded: true,
    warnings: [],
  });
  await dackfJson(["run", "out/fitted.yaml", "--in-process", "--out", "again"], { cwd });
  expect(readdirSync(join(cwd, "again/figures"))).toEqual(
    expect.arrayContaining(["readings-real.svg", "innovations.svg"]),
  );
  expect(await dackf(fit, { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
});

test.skipIf(!REFERENCE)("on Brittany's wind, the four models have their known held-out scores", async () => {
  const columns = [
    "--node",
    "numer_sta",
    "--time",
    "date",
    "--magnitude",
    "ff",
    "--angle",
    "dd",
    "--convention",
    "wind-from",
    "--missing",
    "mq",
  ];
  const { scores, trainSteps, warnings } = await dackfJson(
    ["fit", join(REFERENCE, "data/wind-brittany/RADOMEH_*.txt"), ...columns],
    { cwd: scratch() },
  );
  expect([trainSteps, warnings]).toEqual([496, []]);
  expect(scores.map(({ heldOut }) => heldOut)).toEqual(
    [-3.373, -3.408, -3.503, -3.566].map((score) => expect.closeTo(score, 2)),
  );
});
