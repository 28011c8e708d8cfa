import { rmSync } from "node:fs";
import { join } from "node:path";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";
import { put, scratch } from "../../../test/support/processes.ts";
import { createRunFolder, StoredRun } from "../src/folder/index.ts";

test("a run folder keeps what a recording set aside, and gives it back by step", async () => {
  const folder = scratch();
  const { scenario, recording } = await defineTopology({
    model: { type: "random-walk", noise: { variance: 1 } },
    sensors: { R: 1 },
    nodes: [{ id: "a" }],
    observations: { file: put(folder, "r.csv", "step,a\n1,5\n2,6\n3,7\n") },
  });
  expect(new StoredRun(createRunFolder({ scenario, recording }, join(folder, "plain"))).aside()).toBeUndefined();

  const aside = { width: 2, at: (step) => Float64Array.of(step / 3, step === 2 ? Number.NaN : -step) };
  const kept = { steps: 3, readingsAt: (step) => recording.readingsAt(step), aside };
  const run = new StoredRun(createRunFolder({ scenario, recording: kept }, join(folder, "run")));
  expect([3, 1, 2].map(run.aside().at)).toEqual([3, 1, 2].map(aside.at));
  expect([...run.aside().at(4)]).toEqual([Number.NaN, Number.NaN]);
  rmSync(run.path("aside"));
  expect(run.aside()).toBeUndefined();
});
