// What every algorithm must keep to. A new built-in algorithm or example is tested with no change here.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { algorithmNamed, BUILT_IN, isCentral } from "@dackf/algorithms";
import { simulateInLockStep } from "@dackf/analysis";
import { range } from "@dackf/estimation";
import { simulateSteps } from "@dackf/protocol";
import { loadPlugin } from "@dackf/runtime";
import { defineTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { weatherStorm } from "./simulation/storm.ts";
import { readNodeTable } from "./support/estimates.ts";
import { smallTopology } from "./support/live-cluster.ts";
import { dackfJson, put, scratch } from "./support/processes.ts";
import { ROOT } from "./support/resources.ts";

const isLong = import.meta.env.MODE === "long";
const files = [
  ...readdirSync(join(ROOT, "examples")).flatMap((name) =>
    name.endsWith(".mjs") ? [join(ROOT, "examples", name)] : [],
  ),
  join(ROOT, "test/support/every-feature.mjs"),
];
const plugins = await Promise.all(files.map(loadPlugin));
const ALGORITHMS = [
  ...BUILT_IN.map(({ name }) => ({ name, flags: [] })),
  ...plugins.flatMap(({ path, algorithms }) => algorithms.map(({ name }) => ({ name, flags: ["--plugin", path] }))),
];

/** So few samples in a cycle that every window fills within a short run. */
const GRID = {
  model: { type: "three-phase", sampleRate: 300, start: 49.9, events: [{ at: 22, sag: "C", voltage: 0.5 }] },
  sensors: { R: 1e-4 },
};

const topologyFor = (algorithm) =>
  smallTopology({
    ...(algorithmNamed(algorithm).model && GRID),
    steps: 30,
    clock: { deadlineMs: 30_000 },
    filter: { algorithm, rounds: 2 },
    faults: [
      { at: 3, loss: 0.2, for: 20 },
      { at: 5, kill: 2, for: 4 },
      { at: 8, pause: 3, for: 3 },
      { at: 12, cut: [1, 4], for: 5 },
      { at: 14, silent: 1, for: 3 },
      { at: 18, stick: 4, for: 3 },
      { at: 27, kill: 1 },
    ],
  });

describe.each(ALGORITHMS)("$name", ({ name, flags }) => {
  const engineSteps = async () => [...simulateInLockStep((await defineTopology(topologyFor(name))).scenario)];

  test("the machines and the engine give the same bits under faults", async () => {
    const { scenario } = await defineTopology(topologyFor(name));
    const outcome = ({ readings, estimates }) => [[...readings], estimates];
    expect([...simulateSteps(scenario)].map(outcome)).toEqual((await engineSteps()).map(outcome));
  });

  // A model with code of its own has no defences.
  test.each(algorithmNamed(name).model ? [] : ["soften and quarantine"])(
    "so they do with %s, against a sensor that lies",
    async () => {
      const { faults, ...topology } = topologyFor(name);
      const lies = [
        { at: 2, bias: 3, by: 30, for: 15 },
        { at: 2, outliers: 2, share: 0.3 },
      ];
      const defences = { "filter.soften": true, "filter.quarantine": true };
      const { scenario } = await defineTopology({ ...topology, faults: [...faults, ...lies] }, defences);
      const estimatesOf = (steps) => [...steps].map(({ estimates }) => estimates);
      expect(estimatesOf(simulateSteps(scenario))).toEqual(estimatesOf(simulateInLockStep(scenario)));
    },
  );

  const ways = isCentral(name) ? [["--in-process"]] : [[], ["--processes", "2"], ["--in-process"]];
  // Processes take long to start, so the quick tests leave most of them to the long ones.
  test.each(isLong || name === "every-feature" ? ways.map((way) => [way]) : [])(
    "so does `run` with %j, and it replays",
    async (way) => {
      const cwd = scratch();
      put(cwd, "net.json", topologyFor(name));
      await dackfJson(["run", "net.json", "--out", "run", "--no-report", ...way, ...flags], { cwd });
      const expected = (await engineSteps()).flatMap(({ step, estimates }) =>
        estimates.flatMap((estimate, node) =>
          estimate
            ? range(estimate.length / 2).map((c) => [`${step},${node + 1},${c + 1}`, estimate.slice(2 * c, 2 * c + 2)])
            : [],
        ),
      );
      expect(readNodeTable(join(cwd, "run/estimates.csv"))).toEqual(new Map(expected));
      expect(await dackfJson(["replay", "run", ...flags], { cwd })).toMatchObject({
        same: true,
        tolerance: 0,
        steps: 30,
      });
    },
  );

  // A central algorithm has no messages for a storm to touch.
  test.each(isCentral(name) ? [] : [isLong ? 30 : 8])("it holds through %i storms", (count) => {
    const reports = range(count).map((at) => weatherStorm(at + 1, name));
    expect(reports.filter(({ joins }) => joins > 0).length).toBeGreaterThan(count / 2);
  });
});
