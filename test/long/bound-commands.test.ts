import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compare, launch, loadScenario, theory } from "@dackf/library";
import { expect, test } from "vitest";
import { dackf, dackfJson, put, scratch } from "../support/processes.ts";

const text = (...path) => readFileSync(join(...path), "utf8");
const SQUARE = {
  steps: 40,
  model: {
    type: "constant-velocity",
    dt: 0.2,
    noise: { variance: 0.5 },
    initial: {
      mean: ["5+5j", 0.5],
      covariance: [
        [1, 0],
        [0, 0.1],
      ],
    },
  },
  sensors: { type: "range", R: 0.04 },
  nodes: [
    [-5, -5],
    [15, -5],
    [15, 15],
    [-5, 15],
  ].map((position, at) => ({ id: at + 1, position })),
  links: [
    [1, 2],
    [2, 3],
    [3, 4],
    [4, 1],
  ],
};

test("compare shows the bound and the lost tracks, the same on any number of threads and in the library", async () => {
  const cwd = scratch();
  const file = put(cwd, "net.json", SQUARE);
  const flags = ["--trials", "60", "--algorithm", "local-ackf,central-ackf"];
  const { results } = await dackfJson(["compare", file, ...flags, "--threads", "1", "--out", "1"], { cwd });
  const { stdout } = await dackf(["compare", file, ...flags, "--threads", "3", "--out", "3"], { cwd });
  for (const name of ["scores.csv", "mse.csv", "theory.csv"]) expect(text(cwd, "1", name)).toBe(text(cwd, "3", name));
  const [local, central] = results;
  expect(central).toMatchObject({ basis: "cramer-rao", lost: 0, theory: local.theory });
  expect(Math.abs(central.mse[0] - central.theory[0])).toBeLessThan(3 * central.stderr[0]);
  expect(local.lost).toBeGreaterThan(30);
  expect(text(cwd, "1/scores.csv")).toMatch(new RegExp(`,numbers,lost\nlocal-ackf,.*,${local.lost}\n`));
  expect(text(cwd, "1/theory.csv")).toMatch(/,mse,basis\n.*,cramer-rao\n/);
  expect(stdout).toMatch(/bound +lost.*\ncentral-ackf/);
  expect(text(cwd, "1/report.html")).toContain("central Cramér–Rao bound");

  const scenario = await loadScenario(file);
  const [own] = await compare(scenario, { algorithms: ["local-ackf"], trials: 60, threads: 1 });
  expect(own).toMatchObject({ basis: "cramer-rao", lost: local.lost, settledTheory: local.theory });
  expect(theory(scenario)).toMatchObject({
    basis: "cramer-rao",
    steadyState: { mse: local.theory.map((mse) => expect.closeTo(mse, 12)) },
  });
});

test("theory and weak-points follow the true track of a run, or of a recording", async () => {
  const cwd = scratch();
  const run = join(cwd, "run");
  await launch(await loadScenario(SQUARE), { out: run, inProcess: true, report: false });
  const observations = { file: "run/observations.csv" };
  const judged = put(cwd, "judged.json", { ...SQUARE, observations, truth: { file: "run/truth.csv" } });
  const blind = put(cwd, "blind.json", { ...SQUARE, observations });
  const [ofRun, ofJudged, ofBlind] = await Promise.all(
    [run, judged, blind].map((path) => dackfJson(["theory", path], { cwd })),
  );
  expect(ofRun.basis).toBe("cramer-rao");
  expect(ofJudged.bound).toEqual(ofRun.bound);
  expect(ofBlind.bound).not.toEqual(ofRun.bound);
  expect(ofBlind.remarks.join()).toContain("has no truth");

  // On this ring every reading arrives within its step, so each node has the central bound.
  const { basis, intact, links } = await dackfJson(["weak-points", judged], { cwd });
  expect([basis, intact.mse]).toEqual(["cramer-rao", expect.closeTo(ofJudged.afterStart[0], 12)]);
  expect(links[0].added).toBeGreaterThan(0);
});

test("one kept track shows no standard error, and programs still get a number", async () => {
  const cwd = scratch();
  // Ranges from a line cannot tell its sides apart, and with this seed one of the two trials takes the wrong one.
  put(cwd, "net.json", {
    steps: 12,
    seed: 1,
    model: { type: "random-walk", noise: { variance: 1e-3 }, initial: { mean: ["3j"], covariance: 50 } },
    sensors: { type: "range", R: 0.01 },
    nodes: [-20, 0, 20].map((x, at) => ({ id: at + 1, position: [x, 0] })),
  });
  const words = "compare net.json --algorithm central-ackf --trials 2 --out".split(" ");
  const { results } = await dackfJson([...words, "json"], { cwd });
  expect(results).toMatchObject([{ lost: 1, mse: [expect.any(Number)], stderr: [0] }]);
  expect(text(cwd, "json/scores.csv")).toMatch(/\ncentral-ackf,[^,]+,0,/);
  expect(text(cwd, "json/report.html")).not.toMatch(/NaN/);
  expect((await dackf([...words, "text"], { cwd })).stdout).toMatch(/^central-ackf +\d[^±]*\?[^±\n]*$/m);
});
