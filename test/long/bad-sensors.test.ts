import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openPage } from "../support/browser.ts";
import { readNodeTable } from "../support/estimates.ts";
import { liveCluster } from "../support/live-cluster.ts";
import { dackf, dackfJson, jsonLines, put, scratch, startDackf, until } from "../support/processes.ts";
import { CHROMIUM, REFERENCE } from "../support/resources.ts";

test("the walk-through names both sensors, and foretells what quarantine then does in a real cluster", async () => {
  const cwd = scratch();
  const { stdout } = await dackf(["run", "bad-sensor", "--in-process", "--out", "plain"], { cwd });
  const manual = readFileSync(new URL("../../docs/bad-sensors.md", import.meta.url), "utf8");
  for (const line of /```text\n(.*?)```/s.exec(manual)[1].split("\n")) expect(stdout).toContain(line);
  expect(readFileSync(join(cwd, "plain/report.html"), "utf8")).toMatch(
    /node 6 looks biased.*id="suspect-1".*id="suspect-2"/s,
  );

  const flags = ["--set", "filter.quarantine=true", "--set", "clock.deadlineMs=30000", "--processes", "2"];
  const { mse, suspects } = await dackfJson(["run", "bad-sensor", "--out", "defended", ...flags], { cwd });
  expect(suspects).toEqual(["6", "3"]);
  expect(stdout).toContain(`with quarantine it would have been ${mse[0].toPrecision(3)}`);
  const news = jsonLines(join(cwd, "defended/logs/node-7.jsonl")).filter(({ event }) =>
    ["quarantine", "release"].includes(event),
  );
  expect(news.map(({ event, sensor }) => `${event} ${sensor}`)).toEqual([
    "quarantine 6",
    "release 6",
    "quarantine 3",
    "release 3",
  ]);
  const logged = await dackf(["logs", "defended", "--node", "7", "--event", "quarantine,release,dropped"], { cwd });
  expect(logged.stdout).toMatch(
    /left out the reading of node 6 at step 80.*step \d+: the sensor of node 6 is let back/s,
  );
  expect(await dackfJson(["replay", "defended"], { cwd })).toMatchObject({ same: true, tolerance: 0 });
});

test.skipIf(!CHROMIUM)(
  "the page breaks and mends a sensor, and shows who distrusts it, live and afterwards",
  async () => {
    const settings = {
      clock: { intervalMs: 10, deadlineMs: 60_000 },
      network: { type: "complete", count: 4 },
      filter: { quarantine: true },
    };
    const run = await liveCluster(settings, ["--dashboard"]);
    const [link] = await run.launcher.says(/http:\S+/);
    const { page, problems } = await openPage(link);
    const metrics = async () => (await fetch(new URL("/metrics", link))).text();
    const showsArrows = (count) => until(async () => (await page.locator(".distrust .arrow").count()) === count);

    await page.getByRole("option", { name: "Node 2, live" }).click();
    await page.getByRole("heading", { name: "Node 2" }).waitFor();
    await page.getByRole("button", { name: "Bias the sensor" }).click();
    const { step } = await run.nextRecord(
      ({ distrust = [] }) => distrust.filter(([, sensor]) => sensor === 1).length === 4,
    );
    await showsArrows(3);
    expect(await metrics()).toContain('dackf_sensor_quarantined_by{node="2"} 4\n');
    expect(await metrics()).toContain('dackf_sensor_suspect{node="2"} 1\n');
    await page.getByRole("button", { name: "Repair the sensor" }).click();
    await until(async () => /^dackf_releases_total ([4-9]|\d\d)/m.test(await metrics()));
    await showsArrows(0);
    await page.getByRole("button", { name: "Stick the sensor" }).click();
    await page.getByText("stuck", { exact: true }).waitFor();
    await page.getByRole("button", { name: "Silence the sensor" }).click();
    await until(async () => (await page.locator("dd.warning").allTextContents()).includes("silent"));
    await dackfJson(["fault", "outliers", "3", "--share", "50%", "--size", "40", "--run", run.folder]);
    await run.logs("1", ({ event, sensor }) => event === "dropped" && sensor === "3");
    await run.stop();
    expect(run.summary().faults.map(({ description }) => description)).toEqual([
      "bias 2",
      "repair 2",
      "stick 2",
      "silent 2",
      "50% outliers at 3",
    ]);
    await run.expectReplay();

    const [address] = await startDackf(["view", run.folder]).says(/http:\S+/);
    await page.goto(address);
    await page.getByRole("slider").fill(`${step}`);
    await showsArrows(3);
    expect(problems).toEqual([]);
  },
);

describe.skipIf(!REFERENCE)("New York's wind, with its 1048 mph left in", () => {
  test("is named, and moves a defended filter no more than a gap would", async () => {
    const cwd = scratch();
    const columns =
      "--time time_hour --node origin --magnitude wind_speed --angle wind_dir --convention wind-from".split(" ");
    await dackfJson(
      ["fit", join(REFERENCE, "data/wind-new-york/weather.csv"), ...columns, "--valid", "0,200", "--out", "clean.yaml"],
      { cwd },
    );
    put(cwd, "raw.yaml", readFileSync(join(cwd, "clean.yaml"), "utf8").replace(/^ +valid:.*\n/m, ""));
    const largestGap = async (defence) => {
      const tables = [];
      for (const name of ["clean", "raw"]) {
        const flags = ["--in-process", "--no-report", "--steps", "1100", "--out", `${name}-${defence}`];
        const { stdout } = await dackf(["run", `${name}.yaml`, ...flags, "--set", `filter.${defence}`], { cwd });
        expect(/node EWR looks to be spiking.*step 1011 \(2013-02-12T08:00:00Z\).*magnitude 1048/s.test(stdout)).toBe(
          name === "raw",
        );
        tables.push(readNodeTable(join(cwd, `${name}-${defence}/estimates.csv`)));
      }
      return Math.max(
        ...[...tables[0]].map(([key, [re, im]]) => Math.hypot(re - tables[1].get(key)[0], im - tables[1].get(key)[1])),
      );
    };
    expect(await largestGap("soften=false")).toBeGreaterThan(200);
    expect(await largestGap("soften=true")).toBeLessThan(3);
    expect(await largestGap("quarantine=true")).toBeLessThan(0.1);
  });
});
