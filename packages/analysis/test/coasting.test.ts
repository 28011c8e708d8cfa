import { ExactErrors, ScriptedHistory } from "@dackf/analysis";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";
import { largestGap } from "../../../test/support/estimates.ts";
import { smallTopology } from "../../../test/support/live-cluster.ts";
import { CoastingErrors } from "../src/theory/coasting.ts";

test("a theory that has settled does no work, and is still exact through every kind of change", async () => {
  const { scenario } = await defineTopology(
    smallTopology({
      steps: 1000,
      model: { type: "constant-velocity", noise: { variance: 1, noncircularity: 0.7 } },
      changes: [{ at: 150, sensors: { R: 5 } }],
      faults: [
        { at: 300, kill: 2, for: 150 },
        { at: 600, cut: [1, 2] },
        { at: 750, silent: 3 },
      ],
    }),
  );
  const [coasting, exact, history] = [
    new CoastingErrors(scenario),
    new ExactErrors(scenario),
    new ScriptedHistory({ scenario }),
  ];
  const idle = [];
  for (let step = 1; step <= scenario.steps; step++) {
    const conditions = history.next();
    const [quick, plain] = [coasting, exact].map((theory) => theory.next(conditions).nodes.map((node) => node?.byPart));
    expect(largestGap(plain, quick)).toBeLessThan(1e-11);
    if (coasting.exact.step < step) idle.push(step);
  }
  expect(idle).toEqual(expect.arrayContaining([149, 299, 449, 599, 749, 1000]));
});
