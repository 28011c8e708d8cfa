import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BUILT_IN } from "@dackf/algorithms";
import { simulateInLockStep } from "@dackf/analysis";
import { defineTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { estimatesOf } from "../support/estimates.ts";
import { dackf, dackfJson, put, scratch } from "../support/processes.ts";
import { MIXED, SQUARE, trackingTopology, VAGUE } from "../support/ranges.ts";
import { ROOT } from "../support/resources.ts";

const DEFENDED = { soften: true, quarantine: true };
const stormy = (keys) =>
  trackingTopology({
    places: [0, 2, 3, 4, 6].map((at) => SQUARE[at]),
    own: [...MIXED, { type: "linear", R: 4 }],
    at: [30, -10],
    steps: 40,
    clock: { deadlineMs: 30_000 },
    faults: [
      { at: 1, loss: 0.15 },
      { at: 3, outliers: 1, share: 0.2 },
      { at: 10, kill: 2, for: 5 },
      { at: 20, pause: 3, for: 3 },
      { at: 25, bias: 3, by: 4 },
    ],
    ...VAGUE,
    ...keys,
  });

describe.each(["extended", "cubature"])("linearised by %s", (linearise) => {
  test.each(BUILT_IN.filter(({ model }) => !model).map(({ name }) => name))(
    "%s has the same bits in both engines, under faults and defences",
    async (algorithm) => {
      const { scenario } = await defineTopology(stormy({ filter: { algorithm, linearise, ...DEFENDED } }));
      expect(estimatesOf(scenario)).toEqual([...simulateInLockStep(scenario)].map(({ estimates }) => estimates));
    },
  );
});

test.each([
  ["d-ackf", "extended"],
  ["relay", "cubature"],
  ["hcmci", "extended"],
])("%s by %s over real processes replays bit for bit", async (algorithm, linearise) => {
  const cwd = scratch();
  put(cwd, "net.json", stormy({ filter: { algorithm, linearise, ...DEFENDED } }));
  expect(await dackfJson(["run", "net.json", "--no-report"], { cwd })).toMatchObject({ complete: true, steps: 40 });
  expect(await dackfJson(["replay"], { cwd })).toMatchObject({ same: true, steps: 40, tolerance: 0 });
});

test("a sensor and an algorithm from two plug-ins run in a cluster and in trials, and the folder opens without them", async () => {
  const cwd = scratch();
  const source = readFileSync(join(ROOT, "examples/doppler.mjs"), "utf8");
  const plugins = ["--plugin", put(cwd, "radar.mjs", source), "--plugin", join(ROOT, "examples/own-d-ackf.mjs")];
  const own = [{}, { type: "doppler" }, {}];
  put(cwd, "net.json", stormy({ own, faults: [{ at: 10, kill: 2, for: 5 }], filter: { algorithm: "own-d-ackf" } }));
  const run = (...words) => dackf(words, { cwd });
  expect((await run("check", "net.json")).stderr).toMatch(/there is no sensor "doppler".*--plugin/);

  expect((await dackfJson(["run", "net.json", ...plugins], { cwd })).complete).toBe(true);
  expect((await dackfJson(["replay", ...plugins], { cwd })).same).toBe(true);
  expect((await run("smooth", ...plugins.slice(0, 2))).code).toBe(0);
  for (const command of ["replay", "smooth"])
    expect(await run(command, ...plugins.slice(2))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/sensor \W?doppler.*--plugin/),
    });
  for (const command of ["report", "export"]) expect((await run(command)).code).toBe(0);
  const trials = ["compare", "net.json", "--algorithm", "own-d-ackf", "--trials", "40", "--threads", "2", ...plugins];
  expect((await dackfJson(trials, { cwd })).results[0].mse[0]).toBeLessThan(5);

  await run("compose", "net.json", "--out", "out.yml", ...plugins);
  expect(readFileSync(join(cwd, "out.yml"), "utf8")).toMatch(
    /--plugin=\/plugin\/plugin.js.*--plugin=\/plugin\/plugin-2.js/s,
  );
  put(cwd, "radar.mjs", `${source}\n`);
  expect((await run("replay", ...plugins)).stderr).toMatch(
    /radar.mjs differs from the plug-in that the run began with/,
  );
});
