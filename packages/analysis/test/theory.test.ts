import { existsSync } from "node:fs";
import { join } from "node:path";
import { findWeakPoints, networkTheory, obstacleToTheory, Prediction, studyOf } from "@dackf/analysis";
import { defineTopology, loadTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { CASE_FOLDERS } from "../../../test/support/cases.ts";
import { largestGap, readCsv } from "../../../test/support/estimates.ts";
import { bundled, ROOT } from "../../../test/support/resources.ts";
import { settleAltered } from "../src/weak-points/alterations.ts";

test.each([...CASE_FOLDERS].filter(([, folder]) => existsSync(join(folder, "expected/theory.csv"))))(
  "the theory of %s is right",
  async (_, folder) => {
    const rows = readCsv(join(folder, "expected/theory.csv"));
    for (const algorithm of new Set(rows.map((row) => row.algorithm))) {
      const curve = networkTheory(
        studyOf(await loadTopology(join(folder, "topology.json"), { "filter.algorithm": algorithm })),
      );
      const expected = rows.filter((row) => row.algorithm === algorithm);
      expect(expected).toHaveLength(curve.flat().length);
      expect(
        largestGap(
          expected.map(({ mse }) => Number(mse)),
          expected.map(({ step, component }) => curve[step - 1][component - 1]),
        ),
      ).toBeLessThan(1e-8);
    }
  },
);

const CIRCULAR = { "model.noise.noncircularity": 0 };

test.each([
  ["paper-ar2", CIRCULAR, "2.2768 2.5601 2.1422 2.1422 2.1257 2.1257"],
  ["paper-ar2", {}, "1.7298 2.5601 2.1422 1.6277 2.1257 1.6151"],
  ["paper-ar2", { ...CIRCULAR, "sensors.noncircularity": 0.9 }, "1.8555 2.5601 2.1422 1.7553 2.1257 1.7433"],
  ["paper-ar2", { ...CIRCULAR, "sensors.noncircularity": 1 }, "1.7098 2.5601 2.1422 1.6238 2.1257 1.6136"],
  ["paper-projectile", {}, "0.2839 0.1444 0.1417 0.0895 0.1199 0.0767"],
  ["paper-projectile", { "sensors.phase": 0 }, "0.4449 0.1444 0.1417 0.1417 0.1199 0.1199"],
])("%s with %j has the known steady errors", async (name, overrides, expected) => {
  const figures = [];
  for (const algorithm of ["local-ackf", "diffusion-kf", "d-ckf", "d-ackf", "central-ckf", "central-ackf"]) {
    const topology = await loadTopology(bundled(name), {
      ...overrides,
      "filter.algorithm": algorithm,
    });
    figures.push(networkTheory(topology).at(-1)[0].toFixed(4));
  }
  expect(figures.join(" ")).toBe(expected);
});

const walk = (more) =>
  defineTopology({
    steps: 5,
    model: { type: "random-walk", noise: { variance: 1 } },
    sensors: { R: 2 },
    nodes: [{ id: 1 }],
    ...more,
  });
const linear = (model) => ({ type: "linear", Q: 1, initial: { covariance: 1 }, ...model });

describe("the steady state", () => {
  const steady = async (more) => new Prediction(await walk(more)).steadyState();

  test("of one node is the Riccati equation's", async () => {
    // M = 2 (M + 1) / (M + 3) gives M = 1, and a gain of one half.
    expect(await steady()).toMatchObject({
      kind: "settled",
      stable: true,
      mse: [expect.closeTo(1, 9)],
      spectralRadius: expect.closeTo(0.5, 6),
    });
  });

  test.each([
    ["an unseen random walk", { sensors: { H: 0, R: 1 } }, 1],
    [
      "an unseen, very slow walk",
      { model: { type: "random-walk", noise: { variance: 1e-10 } }, sensors: { H: 0, R: 1 } },
      1,
    ],
    ["an unseen, unstable state", { model: linear({ F: 1.1 }), sensors: { H: 0, R: 1 } }, 1.1],
    [
      "a filter that ignores an unstable A",
      { model: linear({ F: 0.5, A: 0.6 }), sensors: { H: 1, R: 1 }, filter: { algorithm: "d-ckf" } },
      0.234,
    ],
  ])("of %s is unbounded", async (_, more, radius) => {
    expect(await steady(more)).toMatchObject({
      kind: "unbounded",
      stable: false,
      spectralRadius: expect.closeTo(radius, 2),
    });
  });

  test("is still falling where there is no state noise, and is a mean under random loss", async () => {
    expect(await steady({ model: { type: "random-walk", noise: { variance: 0 } } })).toMatchObject({
      kind: "unsettled",
      stable: true,
    });
    const lossy = (loss) => steady({ nodes: [], network: { type: "ring", count: 4 }, faults: [{ at: 1, loss }] });
    const [none, some, all] = await Promise.all([0, 0.4, 1].map(lossy));
    expect([none.kind, some.kind, all.kind]).toEqual(["settled", "averaged", "settled"]);
    expect(none.mse[0] < some.mse[0] && some.mse[0] < all.mse[0]).toBe(true);
  });

  test("is none if every node is dead", async () => {
    expect(await steady({ faults: [{ at: 3, kill: 1 }] })).toMatchObject({ kind: "all-dead", stable: false });
  });

  test("of a biased sensor has that bias as its mean error", async () => {
    const prediction = new Prediction(await walk({ steps: 60, faults: [{ at: 1, bias: 1, by: "3-4j" }] }));
    const [node] = Array.from({ length: 60 }, () => prediction.next()).at(-1).nodes;
    expect(largestGap([[-3, 4], [26]], [node.meanError, node.mse])).toBeLessThan(1e-9);
  });
});

test("a vague prior does not spoil the theory", async () => {
  const curve = networkTheory(await loadTopology(join(ROOT, "test/cases/vague-prior/topology.json")));
  expect(largestGap([[100 / 101], [50 / 101], [100 / 303]], curve)).toBeLessThan(1e-9);
});

test("it says where it does not apply, and refuses what is too large", async () => {
  expect(obstacleToTheory((await walk({ faults: [{ at: 2, stick: 1 }] })).scenario)).toMatch(
    /sticks at step 2.*as the theory needs/,
  );
  const large = await walk({ nodes: [], network: { type: "ring", count: 5000 } });
  expect(() => new Prediction(large)).toThrow(/too many.*dackf compare/);
  expect(obstacleToTheory((await walk({ steps: 1e8 })).scenario)).toMatch(/limited to \d+ steps/);
});

test("weak points: ranks losses, flags splits and blind nodes, and names the best new link", async () => {
  // A line a – b – c – d in which only b sees the second component.
  const { scenario } = await defineTopology({
    model: { type: "random-walk", size: 2, noise: { variance: 1 } },
    sensors: { R: 1 },
    nodes: [{ id: "a" }, { id: "b", H: [0, 1] }, { id: "c" }, { id: "d" }],
    links: [
      ["a", "b"],
      ["b", "c"],
      ["c", "d"],
    ],
  });
  const found = await findWeakPoints(scenario, 1, async (all) =>
    all.map((alteration) => settleAltered(scenario, alteration)),
  );
  expect(found.intact).toMatchObject({ blinded: ["d"], worstNode: { id: "d" } });
  expect(found.nodes[0]).toEqual({ ids: ["b"], splitsGraph: true, blinded: ["a", "c"] });
  expect(found.nodes.find(({ ids }) => ids[0] === "d")).toMatchObject({
    splitsGraph: false,
    blinded: [],
    mse: expect.any(Number),
  });
  expect(found.links.every(({ splitsGraph }) => splitsGraph)).toBe(true);
  expect(found.newLinks.map(({ ids }) => ids.join(""))[0]).toBe("bd");
  expect(found.newLinks[0].mse).toBeCloseTo(
    networkTheory({ scenario: { ...scenario, links: [...scenario.links, [1, 3]] } }).at(-1)[1],
    5,
  );
});

test("weak points are those of the model after its last change", async () => {
  const { scenario } = await walk({ steps: 200, changes: [{ at: 100, sensors: { R: 6 } }] });
  expect(settleAltered(scenario, { kind: "none" }).mse[0]).toBeCloseTo(2, 4);
});
