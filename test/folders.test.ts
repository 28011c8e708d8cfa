import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { largestGap } from "./support/estimates.ts";
import { dackf, dackfJson, scratch } from "./support/processes.ts";
import { ROOT } from "./support/resources.ts";

const FOLDERS = join(ROOT, "test/folders");

test.each(readdirSync(FOLDERS))("the stored %s still opens, and its topology still gives its run", async (name) => {
  const cwd = scratch();
  cpSync(join(FOLDERS, name), cwd, { recursive: true });
  expect(await dackfJson(["replay", "run"], { cwd })).toMatchObject({ same: true, steps: 10 });
  expect(await dackf(["report", "run"], { cwd })).toMatchObject({ code: 0 });
  await dackfJson(["run", "topology.yaml", "--in-process", "--no-report", "--out", "again"], { cwd });
  const [stored, again] = ["run", "again"].map((folder) =>
    readFileSync(join(cwd, folder, "estimates.csv"), "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(",").map(Number)),
  );
  expect(largestGap(stored, again)).toBeLessThan(1e-9);
});
