import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { dackf, dackfJson, put, scratch } from "../support/processes.ts";

const rowsOf = (...path) => parse(readFileSync(join(...path)), { columns: true });

test("the field on paper-projectile has the known errors, honesty and traffic", async () => {
  const out = scratch();
  const { results, remarks } = await dackfJson([
    "compare",
    "paper-projectile",
    "--steps",
    "300",
    "--algorithm",
    "field",
    "--trials",
    "32",
    "--out",
    out,
  ]);
  // From a separate NumPy prototype: the MSE over the central filter's 0.0767, the NEES, and the numbers sent.
  const known = {
    "d-ackf": [1.167, 0.87, 6],
    "diffusion-ci": [1.156, 0.89, 16],
    // biome-ignore lint/suspicious/noApproximativeNumericConstant: it is a measured ratio
    kcf: [1.443, 1.29, 18],
    icf: [1.531, 3.22, 28],
    "consensus-ci": [1.429, 0.61, 28],
    hcmci: [1.429, 0.61, 58],
    relay: [1.022, 1, 28],
    "central-ackf": [1, 1, 0],
  };
  const scores = rowsOf(out, "scores.csv");
  expect(Object.keys(scores[0])).toEqual(["algorithm", "mse", "stderr", "nees", "numbers"]);
  expect(scores.map(({ algorithm }) => algorithm)).toEqual(Object.keys(known));
  for (const { algorithm, mse, stderr, nees, numbers } of scores) {
    const [ratio, knownNees, knownNumbers] = known[algorithm];
    expect(Math.abs(mse - 0.0767 * ratio)).toBeLessThan(3 * stderr);
    expect(Math.abs(nees / knownNees - 1)).toBeLessThan(0.15);
    expect(Math.round(numbers)).toBe(knownNumbers);
  }
  const words = Object.fromEntries(results.map(({ algorithm, honesty }) => [algorithm, honesty]));
  expect(words).toMatchObject({ relay: "honest", icf: "overconfident", hcmci: "cautious" });
  expect(remarks).toContainEqual(expect.stringMatching(/share some of their noise.*kcf, icf, consensus-ci, hcmci/));
  expect(readFileSync(join(out, "report.html"), "utf8")).toMatch(
    /<table>.*?relay.*?id="error-against-traffic".*<td>velocity</s,
  );
});

test("a sweep over an option draws a curve, beside a reference that was not asked for", async () => {
  const out = scratch();
  const flags = [
    "--steps",
    "40",
    "--trials",
    "8",
    "--algorithm",
    "d-ackf,relay",
    "--sweep",
    "filter.options.lag=0,2,4",
    "--out",
    out,
  ];
  const { results, remarks } = await dackfJson(["compare", "few-sensors", ...flags]);
  const ratios = results.filter(({ algorithm }) => algorithm === "relay").map(({ ratio }) => ratio);
  expect(ratios).toEqual(ratios.toSorted((a, b) => b - a));
  expect(ratios[2]).toBeGreaterThan(1);
  expect(rowsOf(out, "figures/error-against-traffic.csv").map(({ series }) => series)).toEqual([
    "d-ackf",
    "relay",
    "relay",
    "relay",
  ]);
  expect(remarks).toContainEqual(expect.stringMatching(/lag is too short/));
});

test("the field leaves out what cannot run, and a file's own filter joins the paper's", async () => {
  const compare = (...flags) =>
    dackfJson(["compare", ...flags, "--steps", "10", "--trials", "2", "--no-report", "--out", scratch()]);
  const singular = await compare("ring", "--algorithm", "field", "--set", "sensors.noncircularity=1");
  expect(singular.results.map(({ algorithm }) => algorithm)).toEqual(["d-ackf", "relay", "central-ackf"]);
  expect(singular.remarks).toContainEqual(expect.stringMatching(/^kcf is left out: .*singular/));
  expect((await compare("few-sensors")).results.at(-1).algorithm).toBe("relay");
});

test("theory gives the relay's error, and draws the bound", async () => {
  const out = scratch();
  const { results, bound } = await dackfJson([
    "theory",
    "few-sensors",
    "--steps",
    "40",
    "--algorithm",
    "field",
    "--out",
    out,
  ]);
  expect(results.map(({ algorithm }) => algorithm)).toEqual(["d-ackf", "relay", "central-ackf"]);
  expect(results[1].mse[0]).toBeCloseTo(bound[0], 9);
  expect(results[1].steadyState.kind).toBe("settled");
  expect(rowsOf(out, "bound.csv").length).toBe(80);
  expect(existsSync(join(out, "figures/theory-1.svg"))).toBe(true);
});

test("a rival that fails in a trial is left out, and one that diverges is called so", async () => {
  const cwd = scratch();
  put(cwd, "net.json", {
    steps: 400,
    model: { type: "ar", coefficients: [1.2, -0.15], noise: { variance: 1 } },
    network: { type: "ring", count: 6 },
    sensors: { type: "none", R: 1 },
    nodes: [{ id: 1, type: "linear" }],
  });
  const { results, remarks } = await dackfJson(["compare", "net.json", "--algorithm", "relay,kcf", "--trials", "2"], {
    cwd,
  });
  expect(results.map(({ algorithm }) => algorithm)).toEqual(["relay"]);
  expect(remarks).toContainEqual(expect.stringMatching(/^kcf is left out, since it failed in a trial: .*singular/));
  const flags = "--algorithm relay,kcf --trials 2 --steps 40 --set filter.options.gain=1000".split(" ");
  expect((await dackf(["compare", "starter", ...flags], { cwd })).stdout).toMatch(/^kcf .* diverged/m);
});

test("the file's own algorithm gives way to optimal weights, and to one that --set names", async () => {
  const cwd = scratch();
  const model = { type: "random-walk", noise: { variance: 1 } };
  put(cwd, "net.json", {
    steps: 10,
    model,
    network: { type: "line", count: 3 },
    sensors: { R: 1 },
    filter: { algorithm: "relay" },
  });
  const lastOf = async (...flags) =>
    (await dackfJson(["compare", "net.json", "--trials", "2", "--no-report", ...flags], { cwd })).results.at(-1)
      .algorithm;
  expect(await lastOf("--weights", "optimal")).toBe("relay");
  expect(await lastOf("--set", "filter.algorithm=kcf")).toBe("kcf");
});

test("a gain that makes kcf overflow is named, and a sweep says where and keeps its other values", async () => {
  const flags = "starter --algorithm kcf --trials 2 --steps 300".split(" ");
  const compare = (...more) => ["compare", ...flags, ...more, "--out", scratch()];
  const { results, remarks } = await dackfJson(compare("--sweep", "filter.options.gain=1000,1"));
  expect(results.map(({ value }) => value)).toEqual([1]);
  expect(remarks).toContainEqual(
    expect.stringMatching(/^kcf is left out .* at filter.options.gain = 1000, .*overflowed/),
  );
  const { code, stderr } = await dackf(compare("--set", "filter.options.gain=1000"));
  expect(code).toBe(1);
  expect(stderr).toMatch(/overflowed at step \d+\. .* filter.options.gain below 1000/);
  expect(stderr).not.toMatch(/F and A/);
});

test("a sweep that a model's overflow ends says at which value", async () => {
  const model = { type: "linear", F: 0.5, Q: 1, initial: { covariance: 1 } };
  const file = put(scratch(), "net.json", { model, steps: 20, nodes: [{ id: 1, H: 0, R: 1 }] });
  const { stderr } = await dackf(["compare", file, "--trials", "2", "--sweep", "model.F=0.5,1e20", "--out", scratch()]);
  expect(stderr).toMatch(/at model.F = 10+, .* overflowed .* F and A/);
});
