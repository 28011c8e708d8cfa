import { readFileSync } from "node:fs";
import { join } from "node:path";
import { launch, loadScenario, replay, simulate } from "@dackf/library";
import { expect, test } from "vitest";
import { judgedTopology, positionAt } from "./support/judged-recording.ts";
import { smallTopology, watchFolder } from "./support/live-cluster.ts";
import { dackf, dackfJson, dropLastLines, scratch } from "./support/processes.ts";

const rowsOf = (folder, name) =>
  readFileSync(join(folder, name), "utf8")
    .split("\n")
    .slice(1, -1)
    .map((line) => line.split(",").map(Number));

test("a run's own readings and truth, played again, give its own errors", async () => {
  const [first, again] = [scratch(), scratch()];
  const drawn = await launch(await loadScenario(smallTopology()), { out: first, inProcess: true, report: false });
  const files = { observations: { file: join(first, "observations.csv") }, truth: { file: join(first, "truth.csv") } };
  const played = await launch(await loadScenario(smallTopology(files)), { out: again, inProcess: true, report: false });
  expect(played).toMatchObject({ judgedSteps: 20, mse: drawn.mse, nodes: drawn.nodes });
  expect(rowsOf(again, "truth.csv")).toEqual(rowsOf(first, "truth.csv"));
});

test("a cluster is judged on the position alone, and only at the steps that have a truth", async () => {
  const cwd = scratch();
  const file = judgedTopology(cwd, { truth: { to: "1.4s" }, faults: [{ at: 8, pause: 2, for: 3 }] });
  const { stdout } = await dackf(["run", file, "--processes", "1", "--out", "run"], { cwd });
  const run = watchFolder(join(cwd, "run"));

  const errors = rowsOf(run.folder, "estimates.csv")
    .filter(([step, , component]) => step >= 6 && step <= 15 && component === 1)
    .map(([step, , , re, im]) => {
      const [x, y] = positionAt((step - 1) / 10);
      return (re - x) ** 2 + (im - y) ** 2;
    });
  const mse = [expect.closeTo(errors.reduce((a, b) => a + b) / 37, 12)];
  expect(run.summary()).toMatchObject({ steps: 20, judgedSteps: 10, mse });
  expect(stdout).toContain("Mean square error, over 10 of 20 steps");
  expect(stdout).not.toContain("velocity");

  const logged = run.log(1).filter(({ error }) => error);
  expect(logged.map(({ step, error }) => [step, error.length])).toEqual(
    rowsOf(run.folder, "truth.csv").map(([step]) => [step, 1]),
  );
  const judged = [...simulate(await loadScenario(file))].filter(({ truth }) => truth);
  expect(judged.map(({ step, truth: [{ re, im }] }) => [step, 1, re, im])).toEqual(rowsOf(run.folder, "truth.csv"));

  const report = readFileSync(join(run.folder, "report.html"), "utf8");
  expect(report).toContain("The root mean square error of position is");
  expect(report).toMatch(/It holds the truth in \d+ of these (7|10) steps/);
  expect(report).not.toMatch(/Theory|Error over time: velocity/);

  const other = await dackfJson(["replay", run.folder, "--algorithm", "local-ackf"]);
  expect(other).toMatchObject({ judgedSteps: 10, recordedMse: mse, replayedMse: [expect.any(Number)] });
  expect(await replay(run.folder)).toMatchObject({ same: true });
  dropLastLines(join(run.folder, "truth.csv"), 1);
  await expect(replay(run.folder)).rejects.toThrow(/truth.csv.*step 15/);
});
