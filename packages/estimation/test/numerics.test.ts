import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { createFilter, factorCovariance, scalarWeights, simulatedWorld } from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { largestGap } from "../../../test/support/estimates.ts";

async function systemOf(model, nodes, rest = {}) {
  return (await defineTopology({ model, nodes: nodes.map((node, id) => ({ id, ...node })), ...rest })).scenario.system;
}

function* filtered(system, steps, arithmetic = "dual") {
  const world = simulatedWorld(system, 1);
  const filter = createFilter(system, {}, arithmetic);
  for (let step = 1; step <= steps; step++) {
    const { truth, readings } = world.next();
    filter.predict(step);
    filter.update(step, readings);
    yield { filter, truth };
  }
}

describe("a prior of 1e12, sensor noise of 1e-12 and no state noise", () => {
  const stiff = () =>
    systemOf(
      {
        type: "constant-velocity",
        dt: 0.05,
        noise: { variance: 0 },
        initial: {
          covariance: [
            [1e12, 0],
            [0, 1e12],
          ],
        },
      },
      [{ R: 1e-12 }],
    );

  test("the dual path keeps M positive semi-definite, and the position within 1e-4, for 10,000 steps", async () => {
    let worst = 0;
    let indefinite = 0;
    for (const { filter, truth } of filtered(await stiff(), 10_000)) {
      if (!factorCovariance(filter.covariance(), 4).isCovariance) indefinite++;
      worst = Math.max(worst, Math.hypot(truth[0] - filter.estimate[0], truth[1] - filter.estimate[1]));
    }
    expect(indefinite).toBe(0);
    expect(worst).toBeLessThan(1e-4);
  });

  test("the complex path warns, and points to dual", async () => {
    const [{ filter }] = filtered(await stiff(), 1, "complex");
    expect(filter.warning).toMatch(/lost precision at step 1.*dual/);
  });
});

test("a direction that is known exactly stays known, at a phase that rounding blurs", async () => {
  const noise = { noncircularity: 1, phase: 0.7 };
  const system = await systemOf({ type: "constant-velocity", dt: 1, noise: { variance: 1, ...noise } }, [
    { R: 1, ...noise },
    { R: 2, ...noise },
  ]);
  let squares = 0;
  let claimed = 0;
  for (const { filter, truth } of filtered(system, 20_000)) {
    const M = filter.covariance();
    squares += (truth[0] - filter.estimate[0]) ** 2 + (truth[1] - filter.estimate[1]) ** 2;
    claimed += M[0] + M[5];
  }
  expect(squares / claimed).toBeCloseTo(1, 1);
});

test.each(["dual", "complex"])("noiseless sensors that disagree are averaged, in %s arithmetic", async (arithmetic) => {
  const filter = createFilter(
    await systemOf({ type: "random-walk", noise: { variance: 1 } }, [{ R: 0 }, { R: 0 }]),
    {},
    arithmetic,
  );
  filter.predict(1);
  filter.update(1, Float64Array.of(1, 10, 3, 20));
  expect(largestGap([2, 15], filter.estimate)).toBeLessThan(1e-12);
});

test("uncertainty that decays past the smallest double does not turn into NaN", async () => {
  const system = await systemOf({ type: "ar", coefficients: [0.1, 0.01], noise: { variance: 0 } }, [{ R: 1 }]);
  expect([...filtered(system, 1000)].at(-1).filter.isFinite()).toBe(true);
});

test("the dual path allocates nothing in a step, even when other readings are missing each time", () => {
  // What the engine compiles depends on all that it has run, and when, so this needs a fresh and orderly one.
  const flags = ["--no-concurrent-recompilation", "--no-concurrent-osr", "--import=tsx"];
  const probe = fileURLToPath(new URL("allocation-probe.ts", import.meta.url));
  const perStep = Number.parseFloat(execFileSync(process.execPath, [...flags, probe], { encoding: "utf8" }));
  expect(perStep).toBeLessThan(1);
});

test.each([
  ["nearest-neighbour", [2 / 10, 3 / 10, 5 / 10]],
  ["uniform", [1 / 3, 1 / 3, 1 / 3]],
  ["metropolis", [1 / 3, 1 - 1 / 3 - 1 / 5, 1 / 5]],
  ["laplacian", [1 / 8, 6 / 8, 1 / 8]],
])("%s weights", (rule, expected) => {
  expect(largestGap(expected, scalarWeights(rule, [2, 3, 5], 1, 8))).toBeLessThan(1e-15);
});
