import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openPage } from "./support/browser.ts";
import { dackf, put, scratch, startDackf } from "./support/processes.ts";
import { CHROMIUM } from "./support/resources.ts";

/** Plays real readings through a real system that is written out in full, as a file without `real` has it. */
async function realRun() {
  const folder = scratch();
  put(folder, "r.csv", "step,a\n1,3\n2,2\n3,4\n");
  const topology = {
    note: "One gauge.\nMoved in May.",
    model: { type: "linear", F: 1, Q: 1, P: 1, initial: { covariance: 1, pseudocovariance: 1 } },
    nodes: [{ id: "a", H: 1, R: 2, U: 2 }],
    observations: { file: "r.csv" },
  };
  const out = join(folder, "run");
  const { stdout } = await dackf([
    "run",
    put(folder, "t.json", JSON.stringify(topology)),
    "--in-process",
    "--out",
    out,
  ]);
  return { out, stdout };
}

test("a real recording's report has no imaginary parts, and its theory says that it assumes the model", async () => {
  const { out, stdout } = await realRun();
  expect(stdout).toContain("One gauge.\nMoved in May.");
  expect(readFileSync(join(out, "report.html"), "utf8")).not.toMatch(/imaginary|complex plane/);
  expect(existsSync(join(out, "figures/readings-imaginary.svg"))).toBe(false);
  const [header, first] = readFileSync(join(out, "figures/track.csv"), "utf8").split(/\r?\n/);
  expect(header).toContain("series,step,component 1");
  expect(first.split(",").slice(1).map(Number)).toEqual([1, expect.closeTo(1.5, 9)]);
  expect((await dackf(["theory", out])).stdout).toContain("This assumes the model");
});

test.skipIf(!CHROMIUM)("the dashboard draws a real signal against time, and keeps a note's lines", async () => {
  const [address] = await startDackf(["view", (await realRun()).out]).says(/http:\S+/);
  const { page, problems } = await openPage(address);
  await page.getByRole("slider").fill("3");
  await page.getByRole("img", { name: /against time/ }).waitFor();
  await page.locator("path.own-estimate[d*='L']").waitFor({ state: "attached" });
  expect(await page.locator("footer").innerText()).toBe("One gauge.\nMoved in May.");
  expect(problems).toEqual([]);
});
