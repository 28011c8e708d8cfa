import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { openPage } from "../support/browser.ts";
import { dackf, dropLastLines, put, scratch } from "../support/processes.ts";
import { CHROMIUM } from "../support/resources.ts";

const ONE_CORE = 'require("node:os").availableParallelism = () => 1; require("node:module").syncBuiltinESMExports();';

test("a long run's report is the same from two threads as from one, though damage makes it start again", async () => {
  const folder = join(scratch(), "run");
  const faults = "faults=[{at: 5, kill: 3, for: 10}, {at: 20, loss: 0.2, for: 5}, {at: 30, silent: 5}]";
  const flags = ["--in-process", "--steps", "3200", "--interval", "0", "--log-level", "silent", "--no-report"];
  await dackf(["run", "demo", ...flags, "--set", faults, "--out", folder]);
  dropLastLines(join(folder, "estimates.csv"), 3);
  const reportWith = async (env) => {
    expect((await dackf(["report", folder], { env: { ...process.env, ...env } })).code).toBe(0);
    return readFileSync(join(folder, "report.html"), "utf8");
  };
  const fromTwo = await reportWith({});
  expect(fromTwo).toMatch(/fit the theory.*steps 1 to 3199/s);
  const fromOne = await reportWith({ NODE_OPTIONS: `--require ${put(scratch(), "one-core.cjs", ONE_CORE)}` });
  expect(fromOne === fromTwo).toBe(true);
});

test.skipIf(!CHROMIUM)("a league table that is wider than the text shows every column", async () => {
  const out = join(scratch(), "league");
  const flags = ["--trials", "4", "--steps", "40", "--algorithm", "d-ackf,diffusion-ci,central-ackf"];
  await dackf(["compare", "tracking", ...flags, "--sweep", "filter.linearise=extended,cubature", "--out", out]);
  const { page } = await openPage(pathToFileURL(join(out, "report.html")).href);
  const widths = () =>
    page.evaluate(() => {
      const { scrollWidth, clientWidth } = document.querySelector(".scroll");
      const overflow = document.documentElement.scrollWidth - innerWidth;
      return { hidden: scrollWidth - clientWidth, beyondText: scrollWidth - document.body.clientWidth, overflow };
    });
  const { hidden, beyondText, overflow } = await widths();
  expect(beyondText).toBeGreaterThan(0);
  expect([hidden, overflow]).toEqual([0, 0]);
  await page.setViewportSize({ width: 360, height: 700 });
  expect((await widths()).overflow).toBe(0);
});
