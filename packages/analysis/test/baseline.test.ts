import { Baseline } from "@dackf/analysis";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";

test.each([
  [2, undefined],
  [64, "it would take too long at this size"],
])("a baseline counts the state's size: 300 nodes of %i components", async (size, leftOut) => {
  const { scenario } = await defineTopology({
    model: { type: "random-walk", size, noise: { variance: 1 } },
    network: { type: "ring", count: 300 },
    sensors: { R: 1 },
  });
  expect(new Baseline(scenario, "local-ackf", () => 1e12).leftOut).toBe(leftOut);
});
