import { join } from "node:path";
import { range } from "@dackf/estimation";
import { loadTopology } from "@dackf/topology";
import { expect, test } from "vitest";
import { largestGap } from "../../../../test/support/estimates.ts";
import { ROOT } from "../../../../test/support/resources.ts";
import { rowsOf } from "./support.ts";

const load = (name, overrides) => loadTopology(join(ROOT, "test/awkward-files", name, "t.yaml"), overrides);

test.each([
  ["missing-cell-evicts-reading/wide", 8, 4, "1 h"],
  ["missing-cell-evicts-reading/long", 4, 4, "1 h"],
  ["missing-cell-evicts-reading/default-step", 8, 4, "1 h"],
  ["hash-header/ndbc", 3, 3, "10 min"],
  ["hash-header/knmi", 8, 4, "1 h"],
  ["hash-header/numpy-savetxt", 6, 3, "1"],
  ["time-forms/compact-date-hour-dropped", 48, 24, "1 h"],
  ["time-forms/compact-date-hour-refused", 48, 48, "1 h"],
  ["time-forms/hhmm", 10, 10, "10 min"],
  ["time-forms/yyyymm", 6, 6, "30.5 d"],
  ["time-forms/year-doy", 4, 4, "1 d"],
  ["time-forms/year-doy-refused", 72, 72, "1 h"],
  ["time-forms/pvgis", 3, 3, "1 h"],
  ["wrong-or-unhelpful-message/jsonl", 6, 3, "1"],
  ["wrong-or-unhelpful-message/json-array", 6, 3, "1"],
  ["wrong-or-unhelpful-message/unnamed-last-column", 6, 3, "1"],
  ["wrong-or-unhelpful-message/date-space-time", 6, 3, "1 h"],
  ["wrong-or-unhelpful-message/r-write-table", 6, 3, "10"],
  ["calm-dropped", 4, 4, "1"],
  ["jitter-drops-readings", 200, 200, "0.1"],
  ["year-quarter-read-as-month", 8, 8, "91.3 d"],
])("%s has %i readings in %i steps of %s, and no gap", async (name, readings, steps, step) => {
  const { recording, notes, warnings } = await load(name);
  const parts = rowsOf(recording).flat();
  expect(parts).not.toContain(undefined);
  expect([parts.length / 2, recording.steps, warnings]).toEqual([readings, steps, []]);
  expect(notes.join("\n")).toContain(`one every ${step} from`);
});

const realParts = ({ recording }) => rowsOf(recording).map((row) => row.filter((_, at) => at % 2 === 0));

test("each logger's own row gives its reading", async () => {
  expect(realParts(await load("missing-cell-evicts-reading/wide"))).toEqual(range(4).map((at) => [10 + at, 20 + at]));
});

test("a row of data is never the header, and columns go by number once the file is said to have none", async () => {
  for (const name of ["column-numbers", "refused"])
    await expect(load(`no-header/${name}`)).rejects.toThrow(/no header.*Set header to false/);
  const byNumber = (name, observations) =>
    load(`no-header/${name}`, { observations: { header: false, ...observations } });
  expect(realParts(await byNumber("column-numbers", { file: "r.csv", time: 2, value: 4 }))).toEqual(
    range(6).map((at) => [10.25 + at]),
  );
  expect(realParts(await byNumber("refused", { file: "r.txt", time: [1, 2], node: 4, value: 5 }))).toEqual([
    [19, 19],
    [19.1, 19.1],
    [19.2, 19.2],
  ]);
});

test("a number in brackets, which may be negative, is refused", async () => {
  await expect(load("bracket-negative")).rejects.toThrow(/r.csv:2: a: "\(0.5\)".*negative/);
});

test("a calm is zero", async () => {
  const [, second, third] = rowsOf((await load("calm-dropped")).recording);
  expect(largestGap([second, third].flat(), [0, 0, 0, 0])).toBe(0);
});

test.each([[[99, 999]], [{ spd: 99, dir: 999 }]])("the markers %j leave a bearing of 99°", async (missing) => {
  const observations = { file: "a.csv", magnitude: "spd", angle: "dir", convention: "wind-from", missing };
  const rows = rowsOf((await load("missing-marker-all-columns", { observations })).recording);
  expect(rows.map(([re]) => re)).toEqual([
    ...[98, 99, 100].map((degrees) => expect.closeTo(-5 * Math.sin((degrees * Math.PI) / 180), 12)),
    undefined,
  ]);
});

test("a shorter sensor's empty cells are no error", async () => {
  const loaded = await load("mixed-size-sensors-csv");
  expect([realParts(loaded), loaded.warnings]).toEqual([
    [
      [1, 3, 3],
      [2, 3, 3],
    ],
    [],
  ]);
});
