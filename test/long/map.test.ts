import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { range, simulatedWorld } from "@dackf/estimation";
import { loadTopology } from "@dackf/topology";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { openPage } from "../support/browser.ts";
import { liveCluster, smallTopology } from "../support/live-cluster.ts";
import { dackf, put, scratch, startDackf, until } from "../support/processes.ts";
import { bundled, CHROMIUM } from "../support/resources.ts";
import { pluginRecording, TRACKING } from "../support/tracking.ts";

const read = (...path) => readFileSync(join(...path), "utf8");
const tableOf = (...path) => parse(read(...path), { columns: true, cast: true });

/** In pixels, how near the path of a reading comes to the target's cross. */
function missOf(page, kind) {
  return page.evaluate((selector) => {
    const [path, cross] = [selector, ".truth"].map((each) => document.querySelector(`.network .drawing ${each}`));
    const { x, y, width, height } = cross.getBBox();
    let least = Number.POSITIVE_INFINITY;
    for (let along = 0; along < path.getTotalLength(); along += 0.5) {
      const point = path.getPointAtLength(along);
      least = Math.min(least, Math.hypot(point.x - x - width / 2, point.y - y - height / 2));
    }
    return least;
  }, `.locus.${kind}`);
}

describe.skipIf(!CHROMIUM)("in Chromium", () => {
  test("the map is to scale, its readings meet at the target, and it takes the network's clicks", async () => {
    const run = await liveCluster(TRACKING, ["--dashboard", "--in-process"]);
    const { page, problems } = await openPage((await run.launcher.says(/http:\S+/))[0]);
    const button = (name) => page.getByRole("button", { name, exact: true });
    await page.locator(".signal .drawing .claim").waitFor({ state: "attached" });
    expect(await page.getByRole("listbox").count()).toBe(1);
    const placeOf = async (node) => (await page.locator(`#node-${node}`).getAttribute("transform")).match(/[\d.]+/g);
    await button("Pause").click();
    await button("Resume").waitFor();
    const [r, b, corner] = await Promise.all([0, 1, 3].map(placeOf));
    expect((b[0] - r[0]) / (b[1] - corner[1])).toBeCloseTo(30 / 20, 6);
    for (const kind of ["range", "bearing", "signal-strength"]) expect(await missOf(page, kind)).toBeLessThan(1);

    await button("Resume").click();
    await page.locator("#node-0").click();
    await run.post("fault", { bias: "r", by: 3 });
    await until(async () => (await missOf(page, "range")) > 10);
    await page.locator(".drawing .link").first().click({ force: true });
    await page.locator(".drawing .link.cut").waitFor({ state: "attached" });
    await button("Kill node r").click();
    await page.locator(".drawing .locus.range").first().waitFor({ state: "detached" });
    expect(await page.locator(".drawing .claim").count()).toBe(0);
    await run.stop();

    await page.goto((await startDackf(["view", run.folder]).says(/http:\S+/))[0]);
    await page.getByRole("slider").fill("2");
    await page.locator(".signal .drawing .claim").waitFor({ state: "attached" });
    expect(await missOf(page, "range")).toBeLessThan(1);
    await page.setViewportSize({ width: 360, height: 700 });
    await until(() => page.evaluate(() => document.documentElement.scrollWidth <= 360));
    expect(problems).toEqual([]);
  });

  test("without a sensor's plug-in, the report and the viewer keep the map, and say what they leave out", async () => {
    const cwd = scratch();
    const { file, plugin } = pluginRecording(cwd);
    await dackf(["run", file, "--in-process", "--plugin", plugin, "--out", "run"], { cwd });
    const whole = read(cwd, "run/report.html");
    expect(whole).toContain("innovation (deviations)");
    expect(whole).toContain("own covariance");
    expect(whole).not.toMatch(/left out|imaginary part|NaN/);

    expect((await dackf(["report", "run"], { cwd })).code).toBe(0);
    const bare = read(cwd, "run/report.html");
    expect(bare).toContain('id="map"');
    expect(bare).toMatch(/The baselines.* are left out.*--plugin/);
    expect(bare).not.toMatch(/own covariance|Innovations|NaN/);

    const { page, problems } = await openPage((await startDackf(["view", "run"], { cwd }).says(/http:\S+/))[0]);
    await page.getByText(/The ellipse is left out.*--plugin/).waitFor();
    await page.getByText(/innovations are left out.*--plugin/).waitFor();
    expect(await page.locator(".network .drawing .locus").count()).toBe(1);
    expect(problems).toEqual([]);
  });
});

test("a report's map has the truth, readings that meet it, and an ellipse with the exported variances", async () => {
  const cwd = scratch();
  await dackf(["run", put(cwd, "t.json", smallTopology(TRACKING)), "--in-process", "--out", "run"], { cwd });
  const series = (figure, name) =>
    tableOf(cwd, `run/figures/${figure}.csv`)
      .filter((row) => row.series.includes(name))
      .map((row) => ({ node: row.node, x: row["x (m)"], y: row["y (m)"] }));
  const truth = tableOf(cwd, "run/truth.csv").filter(({ component }) => component === 1);
  expect(series("map", "truth").map(({ x, y }) => [x, y])).toEqual(truth.map(({ re, im }) => [re, im]));
  const { re, im } = truth.at(-1);
  const [onCircle] = series("map", "range");
  expect(Math.hypot(onCircle.x + 10, onCircle.y + 5)).toBeCloseTo(Math.hypot(re + 10, im + 5), 2);
  expect(existsSync(join(cwd, "run/figures/network.svg"))).toBe(false);
  expect(read(cwd, "run/report.html")).not.toMatch(/imaginary part|<i>|NaN/);

  await dackf(["export", "run", "--parts", "--out", "all.csv"], { cwd });
  const ellipse = series("close-up", "own covariance");
  const own = tableOf(cwd, "all.csv").findLast(({ node, component }) => node === ellipse[0].node && component === 1);
  expect(Math.max(...ellipse.map(({ x }) => x - own.re)) / Math.sqrt(own.varianceRe)).toBeCloseTo(2, 2);
  expect(Math.max(...ellipse.map(({ y }) => y - own.im)) / Math.sqrt(own.varianceIm)).toBeCloseTo(2, 2);
});

test("the demo's drone stays over its field, whatever the seed", async () => {
  const { system, steps } = (await loadTopology(bundled("tracking"))).scenario;
  for (const seed of range(10)) {
    const world = simulatedWorld(system, seed);
    const outside = range(steps).filter(() => {
      const [x, y] = world.next().truth;
      return Math.abs(x) > 58 || Math.abs(y) > 38;
    });
    expect(outside.length / steps).toBeLessThan(0.005);
  }
});
