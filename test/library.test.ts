import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as dackf from "../packages/library/src/index.ts";
import { LIBRARY_EXAMPLES } from "./support/doc-examples.ts";
import { put, scratch, start } from "./support/processes.ts";
import { ROOT } from "./support/resources.ts";

const near = (re, im = 0) => ({ re: expect.closeTo(re, 9), im: expect.closeTo(im, 9) });

test("the manual has its examples", () =>
  expect(LIBRARY_EXAMPLES.map(({ output }) => output.length > 0)).toEqual(Array(8).fill(true)));

test.each(LIBRARY_EXAMPLES)("the manual's example prints what it says: $title", async ({ code, output }) => {
  const cwd = scratch();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/dackf"));
  expect(await start(process.execPath, [put(cwd, "example.mjs", code)], { cwd }).done).toMatchObject({
    code: 0,
    stdout: output,
    stderr: "",
  });
});

test("what was released stays exported", () => {
  const released =
    "ACKF CKF InputError RunError augmentedCovariance compare covarianceFromReal covarianceToReal fit launch loadScenario mapFromReal mapToReal noncircularity sampleMoments simulate theory vectorFromReal vectorToReal widelyLinearEstimator";
  expect(Object.keys(dackf)).toEqual(expect.arrayContaining(released.split(" ")));
});

test.each([
  ["ACKF", "local-ackf", dackf.ACKF],
  ["CKF", "d-ckf", dackf.CKF],
])("%s stepped by hand, with matrices that change in place, is a lone node of %s", async (_, algorithm, Filter) => {
  const transition = { F: [["0.9j"]], A: 0.2, input: 1, Q: 1, P: 0.5 };
  const observation = {
    H: [[1], [2]],
    B: [[0.3], [0]],
    offset: [1, "1j"],
    R: [
      [1, 0.2],
      [0.2, 2],
    ],
    U: [
      [0.5, 0],
      [0, 0],
    ],
  };
  const initial = { mean: "1+1j", covariance: 2, pseudocovariance: 1 };
  const scenario = await dackf.loadScenario({
    steps: 8,
    model: { type: "linear", ...transition, initial },
    nodes: [{ id: "a", ...observation }],
    changes: [{ at: 4, model: { F: 0.3 } }],
    faults: [{ at: 6, silent: "a", for: 1 }],
    filter: { algorithm, arithmetic: "complex" },
  });
  const filter = new Filter(initial);
  for (const { step, readings, estimates } of dackf.simulate(scenario)) {
    if (step === 4) transition.F[0][0] = 0.3;
    filter.predict(transition);
    expect(filter.update(readings.get("a"), observation)).toEqual(estimates.get("a").map(({ re, im }) => near(re, im)));
  }
});

test("bad matrices are refused by name, and leave the filter as it was", () => {
  const filter = new dackf.ACKF({
    mean: [1, 2],
    covariance: [
      [1, 0],
      [0, 1],
    ],
  });
  expect(() =>
    filter.predict({
      F: 1,
      Q: [
        [1, 0],
        [0, 1],
      ],
    }),
  ).toThrow("F: this is 1×1, but must be 2×2");
  expect(() => filter.update(1, { H: [1, 0], R: 1, U: 1.2 })).toThrow(/^U: a pseudovariance/);
  expect(() => filter.update(Number.NaN, { H: [1, 0], R: 1 })).toThrow(dackf.InputError);
  expect(() => filter.update(1, { H: [1, 0], R: 1, u: 1 })).toThrow('unknown key "u"');
  for (const call of [
    () => new dackf.ACKF(),
    () => filter.predict(),
    () => filter.update(1),
    () => dackf.noncircularity({ covariance: 1, pseudocovariance: 2 }),
  ])
    expect(call).toThrow(dackf.InputError);
  expect(dackf.vectorToReal(Float64Array.of(1, 2))).toEqual([1, 2, 0, 0]);
  expect(() => dackf.theory({ steps: 1 })).toThrow("loadScenario");
  expect(filter.estimate).toEqual([near(1), near(2)]);
});

test("the real dual stacks real parts above imaginary ones, and converts back", () => {
  const [F, A, z] = [
    [
      [1, "2j"],
      [0, "3-1j"],
    ],
    [
      [0, 1],
      ["1j", 0],
    ],
    ["1+2j", "3+4j"],
  ];
  const real = dackf.mapToReal(F, A);
  const image = real.map((row) => row.reduce((total, value, at) => total + value * dackf.vectorToReal(z)[at], 0));
  expect(dackf.vectorFromReal(image)).toEqual([near(-4, 4), near(15, 10)]);
  expect(dackf.mapFromReal(real).A).toEqual([
    [near(0), near(1)],
    [near(0, 1), near(0)],
  ]);
  expect(dackf.covarianceToReal({ covariance: 4, pseudocovariance: "2+1j" })).toEqual([
    [3, 0.5],
    [0.5, 1],
  ]);
  expect(
    dackf.covarianceFromReal([
      [3, 0.5],
      [0.5, 1],
    ]),
  ).toEqual({ covariance: [[near(4)]], pseudocovariance: [[near(2, 1)]] });
  expect(dackf.augmentedCovariance({ covariance: 4, pseudocovariance: "1j" })).toEqual([
    [near(4), near(0, 1)],
    [near(0, -1), near(4)],
  ]);
});

test("by default, compare tries each of a grid's estimators once, the scenario's own too", async () => {
  const scenario = await dackf.loadScenario(join(ROOT, "topologies/power-grid.yaml"), { steps: 20 });
  const results = await dackf.compare(scenario, { trials: 2, threads: 1 });
  expect(results.map(({ algorithm }) => algorithm)).toEqual(["frequency-ackf", "frequency-ckf", "frequency-dft"]);
});
