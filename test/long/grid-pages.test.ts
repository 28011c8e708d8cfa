// What a user sees of a three-phase run: the commands' text, the report and the dashboard.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { openPage } from "../support/browser.ts";
import { followPage } from "../support/manual-page.ts";
import { dackf, dackfJson, put, scratch, startDackf } from "../support/processes.ts";
import { CHROMIUM, REFERENCE } from "../support/resources.ts";

const QUIETLY = ["--in-process", "--log-level", "silent"];
const read = (...path) => readFileSync(join(...path), "utf8");
const tableOf = (...path) => parse(read(...path), { columns: true, cast: true });
const largest = (values) => Math.max(...values.map(Math.abs));

/** The numbers in the row of a printed table that begins with this label. */
const rowOf = (text, label) =>
  text
    .split("\n")
    .find((line) => line.startsWith(`${label}  `))
    .slice(label.length)
    .match(/[\d.]+/g)
    .map(Number);

/** At 60 Hz, phase a of node a sags to 0.2. Later that node dies for a while. Node c has no sensor. */
const AWKWARD = {
  steps: 1200,
  model: {
    type: "three-phase",
    frequency: 60,
    start: 59.9,
    events: [{ at: 400, for: 128, sag: "B", voltage: { a: 0.2, b: 0.7 } }],
  },
  nodes: [{ id: "a" }, { id: "b" }, { id: "<c>", type: "none" }],
  links: [
    ["a", "b"],
    ["b", "<c>"],
  ],
  sensors: { R: 1e-6 },
  faults: [{ at: 600, kill: "a", for: 50 }],
};

async function ran(topology, ...flags) {
  const cwd = scratch();
  const file = typeof topology === "string" ? topology : put(cwd, "grid.json", topology);
  const { stdout, code, stderr } = await dackf(["run", file, ...QUIETLY, "--out", "run", ...flags], { cwd });
  expect(code, stderr).toBe(0);
  return { stdout, file, folder: join(cwd, "run") };
}

test("the bundled study tells its story", async () => {
  const { stdout } = await ran("power-grid");
  const [own, strict, held] = ["frequency-ackf (this run)", "frequency-ckf", "frequency-dft with hold"].map(
    (label) => rowOf(stdout, label)[1],
  );
  expect(own).toBeLessThan(20);
  expect(strict).toBeGreaterThan(10 * own);
  expect(held).toBeLessThan(strict / 3);
  expect(stdout).toContain("is from 0.400 s");
});

test("a report has the true phases, gaps for a dead node, and the errors of the stored estimates", async () => {
  const { stdout, folder, file } = await ran(AWKWARD);
  const phases = tableOf(folder, "figures/phase-voltages.csv");
  const between = (from, to) => phases.filter((row) => row["time (s)"] * 1920 > from && row["time (s)"] * 1920 < to);
  const peaks = ["a", "b", "c"].map((phase) =>
    largest(between(400, 520).flatMap((row) => (row.series === `phase ${phase}` ? row["voltage (per unit)"] : []))),
  );
  expect(peaks).toEqual([0.2, 1, 1].map((size) => expect.closeTo(size, 1.5)));
  expect(between(600, 649)).toEqual([]);

  const errors = tableOf(folder, "estimates.csv")
    .filter(({ step, node }) => step > 128 && node !== "<c>" && !(node === "a" && step >= 600 && step < 650 + 128))
    .map(({ re }) => 1000 * (re - 59.9));
  const [rms, peak] = rowOf(stdout, "frequency-ackf (this run)");
  expect(rms).toBeCloseTo(Math.hypot(...errors) / Math.sqrt(errors.length), 1);
  expect(peak).toBeCloseTo(largest(errors), 1);
  expect(read(folder, "report.html")).not.toMatch(/innovation|verdict|theory|NaN|<c>/i);

  const replayed = (await dackf(["replay", folder, "--algorithm", "frequency-ckf"])).stdout;
  expect(rowOf(replayed, "frequency-ckf")).toEqual(rowOf(stdout, "frequency-ckf"));

  const [out, trials] = [join(scratch(), "trials"), ["compare", file, "--trials", "2", "--out"]];
  const compared = await dackf([...trials, out]);
  const { results } = await dackfJson([...trials, `${out}-json`, "--no-report"]);
  expect(rowOf(compared.stdout, "frequency-dft")[0]).toBeCloseTo(1000 * Math.sqrt(results[2].mse[0]), 1);
  expect(compared.stderr).toContain("At a node with no sensor");
  expect(compared.stdout + read(out, "report.html")).not.toMatch(/theory|central|NaN/);
});

test("a run with no event, or too short to start up, says so", async () => {
  const steady = { model: { type: "three-phase" }, network: { type: "ring", count: 3 } };
  expect((await ran(steady, "--steps", "300")).stdout).toContain("The voltages show no sudden change.");
  const { stdout, folder } = await ran(steady, "--steps", "10");
  expect(stdout).toContain("There is no frequency to judge.");
  expect(tableOf(folder, "figures/phase-voltages.csv")).toHaveLength(30);
});

test.skipIf(!CHROMIUM)("the dashboard is slowed down, and its circle becomes an ellipse", async () => {
  const cwd = scratch();
  const file = put(cwd, "grid.json", AWKWARD);
  const live = startDackf(["run", file, ...QUIETLY, "--dashboard", "--steps", "100000", "--no-report"], { cwd });
  const watched = await openPage((await live.says(/http:\S+/))[0]);
  await watched.page.locator(".errors canvas").waitFor();
  expect(await watched.page.getByLabel("Speed").inputValue()).toBe("16");
  live.child.kill("SIGINT");
  await live.done;

  const viewer = startDackf(["view", (await ran(AWKWARD, "--no-report")).folder]);
  const { page, problems } = await openPage((await viewer.says(/http:\S+/))[0]);
  await page.locator("#node-0").click();
  await page.getByText("Voltages at node a").waitFor();
  const widthOverHeight = async (step) => {
    await page.getByRole("slider").fill(String(step));
    await page.locator("#step", { hasText: String(step) }).waitFor();
    return page.locator(".wave.latest").evaluate((path) => path.getBBox().width / path.getBBox().height);
  };
  expect(await widthOverHeight(390)).toBeCloseTo(1, 1);
  expect(await widthOverHeight(500)).toBeCloseTo((1 + 2 * 0.2) / 3, 1);
  expect(await page.locator(".panel dl").innerText()).toContain("0.20 per unit");
  expect(await page.locator(".errors .legend li").count()).toBe(5);
  expect([...watched.problems, ...problems]).toEqual([]);
});

test.skipIf(!REFERENCE)("the manual's commands go from three substations' files to a report", async () => {
  const cwd = scratch();
  cpSync(join(REFERENCE, "data/grid/three-substations"), cwd, { recursive: true });
  expect(await followPage("docs/substations.md", "substations.yaml", cwd)).toContain("the same, bit for bit");
  expect(read(cwd, "fault/report.html")).not.toContain("less their mean");
});
