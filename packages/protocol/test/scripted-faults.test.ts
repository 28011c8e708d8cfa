import { Random, range } from "@dackf/estimation";
import { fateOf, patternFromReports, ScriptedPatterns, scriptedChanges, simulateSteps } from "@dackf/protocol";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";
import { randomFaults } from "../../../test/simulation/storm.ts";
import { smallTopology } from "../../../test/support/live-cluster.ts";
import { randomLinks, randomSystem, scenarioOf } from "../../../test/support/random-scenario.ts";

const scenarioWith = async (faults, more) =>
  (await defineTopology(smallTopology({ steps: 8, faults, ...more }))).scenario;
const stepsWith = async (faults, more) => [...simulateSteps(await scenarioWith(faults, more))];

test("the patterns worked out from a script are those of the running machines, and nobody is suspected", () => {
  for (const seed of range(60)) {
    const random = new Random(seed);
    const links = randomLinks(random, 5);
    const filter = {
      rounds: 1 + random.below(2),
      algorithm: ["d-ackf", "d-ackf", "local-ackf", "central-ackf"][seed % 4],
    };
    const scenario = scenarioOf(randomSystem(random, { sensors: 5 }), links, {
      seed,
      filter,
      faults: randomFaults(random, 5, links, 12),
    });
    const patterns = new ScriptedPatterns(scenario);
    for (const { pattern, incidents } of simulateSteps(scenario))
      expect({ seed, pattern, incidents }).toEqual({ seed, pattern: patterns.next(), incidents: [] });
  }
});

test("a restarted node has no memory, and a paused one has", async () => {
  const steps = await stepsWith([
    { at: 3, kill: 1, for: 2 },
    { at: 3, pause: 3, for: 2 },
    { at: 7, kill: 2 },
    { at: 7, restart: 2 },
  ]);
  expect(steps.map(({ pattern }) => pattern.map((part) => part?.known ?? "-").join(""))).toEqual([
    "0000",
    "1111",
    "-2-2",
    "-3-3",
    "0424",
    "5555",
    "6066",
    "7777",
  ]);
});

test("cuts, one-way cuts and partitions stop the messages that they name", async () => {
  const steps = await stepsWith([
    { at: 2, cut: [1, 2], oneWay: true, for: 1 },
    { at: 3, partition: [[1, 2]] },
    { at: 4, heal: [2, 3] },
    { at: 5, heal: "all" },
  ]);
  expect(steps.slice(0, 5).map(({ pattern }) => pattern.map(({ heard }) => heard[0].join("")).join(" "))).toEqual([
    "13 02 13 02",
    "13 2 13 02",
    "1 0 3 2",
    "1 02 13 2",
    "13 02 13 02",
  ]);
});

test("sensors go silent, stick and gain a bias, and the truth is untouched", async () => {
  const sound = await stepsWith([]);
  const faulty = await stepsWith([
    { at: 3, silent: 1, for: 2 },
    { at: 3, stick: 2, for: 2 },
    { at: 3, bias: 3, by: "5-1j" },
    { at: 5, repair: 3 },
  ]);
  const [second, fourth] = [sound[1].readings, sound[3].readings];
  expect([...faulty[3].readings]).toEqual([
    Number.NaN,
    Number.NaN,
    second[2],
    second[3],
    fourth[4] + 5,
    fourth[5] - 1,
    fourth[6],
    fourth[7],
  ]);
  expect(faulty[4].readings).toEqual(sound[4].readings);
  expect(faulty.map(({ truth }) => truth)).toEqual(sound.map(({ truth }) => truth));
});

test.each([
  [{ loss: 0.2 }, "lost", 0.2, 1 / 0.8],
  [{ loss: 0.2, burst: 6 }, "lost", 0.2, 6],
  [{ delayMs: 90, jitterMs: 20 }, "late", 0.25, 1 / 0.75],
])("%o has its stated rate and length of outage", (impairment, fate, rate, meanLength) => {
  const link = { neighbour: 1, loss: 0, burst: 0, delayMs: 0, jitterMs: 0, ...impairment };
  const failed = range(60_000).map(
    (step) => fateOf({ from: 0, to: 1, step: step + 1, phase: 0 }, link, { seed: 1, deadlineMs: 100 }) === fate,
  );
  const total = failed.filter(Boolean).length;
  expect(total / failed.length / rate).toBeCloseTo(1, 1);
  expect(total / failed.filter((now, at) => now && !failed[at - 1]).length / meanLength).toBeCloseTo(1, 1);
});

test("churn follows from the seed, has its stated times, and ends with every node up", async () => {
  const churned = async (seed) =>
    scriptedChanges(
      await scenarioWith([{ at: 1, churn: "nodes", up: 40, down: 10, for: 30_000 }], { steps: 40_000, seed }),
    );
  const faults = await churned(1);
  const times = (kind) => faults.filter((fault) => fault.kind === kind).map(({ at }) => at);
  const total = (values) => values.reduce((a, b) => a + b);
  expect(times("restart")).toHaveLength(times("kill").length);
  expect(times("kill").length / ((4 * 30_000) / 50)).toBeCloseTo(1, 1);
  expect((total(times("restart")) - total(times("kill"))) / times("kill").length / 10).toBeCloseTo(1, 1);
  expect(await churned(1)).toEqual(faults);
  expect(await churned(2)).not.toEqual(faults);
});

test("when the script kills every node for good, the run fails with a message", async () => {
  await expect(stepsWith([{ at: 3, kill: [1, 2, 3, 4] }])).rejects.toThrow("every node is dead at step 3");
  expect(
    await stepsWith([
      { at: 3, kill: [1, 2, 3, 4] },
      { at: 6, restart: 1 },
    ]),
  ).toHaveLength(8);
});

test("a node that died after it sent its estimate keeps its part in the record", () => {
  // On the line 0 – 1 – 2 – 3, only node 0 reports. Node 1 had missed nobody, and node 2's reading was used.
  const pattern = patternFromReports(5, new Map([[0, { traces: [] }]]), [[1], [0, 2], [1, 3], [2]], 1);
  expect(pattern).toEqual([
    { known: 4, heard: [[1], [1]] },
    { known: 4, heard: [[0, 2]] },
    { known: 4, heard: [] },
    undefined,
  ]);
});

test("changes take effect in order of step, however the file lists them", async () => {
  const changes = [9, 3, 6].map((at) => ({ at, sensors: { R: at }, model: { noise: { variance: at } } }));
  const { system } = await scenarioWith([], { changes, steps: 10 });
  expect(system.sensors[0].map(({ from, value }) => [from, value.R.re[0]])).toEqual([
    [1, 2],
    [3, 3],
    [6, 6],
    [9, 9],
  ]);
  expect(system.dynamics.map(({ from }) => from)).toEqual([1, 3, 6, 9]);
});
