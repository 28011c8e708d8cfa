import { Random, range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { play } from "./support.ts";

/** Each reading is the number of the step that it belongs to, from 0. */
async function expectOnTheirSteps(byNode, timeOf) {
  const lines = Object.entries(byNode).flatMap(([id, steps], node) =>
    steps.map((step) => `${timeOf(step, node).toFixed(4)},${id},${step}`),
  );
  const { rows, warnings } = await play(["time,node,value", ...lines].join("\n"), {}, {}, Object.keys(byNode));
  const found = Object.keys(byNode).map((_, node) =>
    rows.flatMap((row, step) => (row[2 * node] === undefined ? [] : [row[2 * node] === step ? step : "misplaced"])),
  );
  expect(found).toEqual(Object.values(byNode));
  expect(warnings).toEqual([]);
}

const jitter = (random, share) => share * (2 * random.uniform() - 1);

test.each([
  [12, 0.1],
  [200, 0.1],
  [200, 0.3],
  [2000, 0.4],
  [50_000, 0.2],
])("%i readings with a jitter of ±%d steps all keep their steps", async (count, share) => {
  for (const seed of range(count > 1000 ? 1 : 12)) {
    const random = new Random(seed);
    await expectOnTheirSteps({ a: range(count) }, (step) => 1 + 0.1 * (step + jitter(random, share)));
  }
});

test("jitter, lost rows and a long outage together lose nothing", async () => {
  for (const seed of range(5)) {
    const random = new Random(seed);
    const kept = () =>
      range(3000).filter((step) => step < 2 || ((step < 900 || step > 1500) && random.uniform() < 0.9));
    await expectOnTheirSteps({ a: kept(), b: kept() }, (step) => 60 * (step + jitter(random, 0.15)));
  }
});

test("a logger that sleeps between readings wanders from any even clock, and loses nothing", async () => {
  const random = new Random(1);
  let time = 0;
  const times = range(5000).map(() => (time += 1 + 0.2 * random.uniform()));
  await expectOnTheirSteps({ a: range(5000) }, (step) => times[step]);
});

test("a sensor that is half a step late, with jitter, loses nothing", async () => {
  const random = new Random(2);
  const lines = range(500).flatMap((step) => [`${step},Köln,1`, `${step + 0.5 + jitter(random, 0.05)},b,${step}`]);
  const { rows, warnings } = await play(["time,node,value", ...lines].join("\n"));
  expect([rows.map((row) => row[2]).filter((value) => value !== undefined), warnings]).toEqual([range(500), []]);
});

test.each([
  [1, 10],
  [2, 3],
  [1, 100],
])("sensors that read every %i and every %i steps get no warning", async (first, second) => {
  const every = (gap) => range(600 / gap).map((at) => at * gap);
  await expectOnTheirSteps({ a: every(first), b: every(second) }, (step) => 0.01 * step);
});

test("a sensor that misses readings does not cut the steps finer", async () => {
  const late = [2, -2, 11, -1, -8, 0, 2, -8, 0, 12, -4, -4];
  await expectOnTheirSteps(
    { a: [0, 1, 2, 3, 4, 6, 7, 9, 10, 11], b: [0, 2, 3, 6, 7, 9, 11] },
    (step) => 600 * step + late[step],
  );
});

test("a sparse sensor with uneven gaps does not halve the step", async () => {
  const steps = { a: [1, 2, 9], b: [3, 4, 7, 8, 10], c: [0, 5, 7, 11] };
  const lines = Object.entries(steps).flatMap(([id, own]) => own.map((step) => `${step},${id},1`));
  const { said } = await play(["time,node,value", ...lines].join("\n"), {}, {}, Object.keys(steps));
  expect(said).toContain("12 steps, one every 1 from 0");
});

test("a short, jittered recording that lacks half of its readings keeps the rest", () =>
  expectOnTheirSteps({ a: [0, 2, 4, 5, 7, 8, 10] }, (step) => 600 * step + 10 * (step % 3)));

test("a run of equal readings is missing after its first, where frozen says so", async () => {
  const values = [1, 2, 2, 3, 3, 3, 3, 4];
  const { rows, said } = await play(`step,b\n${values.map((value, at) => `${at + 1},${value}\n`).join("")}`, {
    frozen: 3,
  });
  expect(rows.map((row) => row[2])).toEqual([1, 2, 2, 3, undefined, undefined, undefined, 4]);
  expect(said).toMatch(/left out 3 readings as frozen.*, starting with r.csv:6/);
});

test("readings that were stamped as they left a buffer keep a step each, with a warning", async () => {
  const random = new Random(3);
  let stamp = 0;
  const lines = range(3000).map((step) => {
    stamp = Math.max(stamp + 0.1, step + 2 * random.uniform() + (step % 500 === 100 ? 12 : 0));
    return `${stamp.toFixed(2)},${step}`;
  });
  const { rows, warnings } = await play(["time,b", ...lines].join("\n"), {}, {}, ["b"]);
  expect(rows.map(([value]) => value).filter((value) => value !== undefined)).toEqual(range(3000));
  expect(rows.length).toBeLessThan(3100);
  expect(warnings).toEqual([expect.stringContaining("the times come in bursts")]);
});

test("an extra reading between the steps of a steady clock moves no other", async () => {
  const lines = [...range(400).map((step) => `${step},${step}`), "7.3,7.3"];
  const { rows, warnings } = await play(["time,b", ...lines].join("\n"), {}, {}, ["b"]);
  expect(rows.map(([value]) => value)).toEqual(range(400));
  expect(warnings).toEqual([expect.stringContaining("skipped 1 reading whose step has another that is nearer")]);
});
