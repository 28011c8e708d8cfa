import { readFileSync } from "node:fs";
import { simulateSteps } from "@dackf/protocol";
import { parse } from "csv-parse/sync";
import { expect } from "vitest";

/** The largest |a − b| / (1 + |a|) between two nestings of numbers, which must have the same shape. */
export function largestGap(a, b) {
  if (typeof a === "number" && typeof b === "number")
    return Number.isFinite(a - b) ? Math.abs(a - b) / (1 + Math.abs(a)) : Number.POSITIVE_INFINITY;
  if (a === undefined && b === undefined) return 0;
  if (a?.length === undefined || a.length !== b?.length) return Number.POSITIVE_INFINITY;
  return Array.from(a).reduce((gap, value, at) => Math.max(gap, largestGap(value, b[at])), 0);
}

export function estimatesOf(scenario, world) {
  return [...simulateSteps(scenario, world)].map((step) => step.estimates);
}

export function readCsv(path) {
  return parse(readFileSync(path), { columns: true });
}

/** A table of `step,node,component,re,im`, by the first three. */
export function readNodeTable(path) {
  return new Map(
    readCsv(path).map(({ step, node, component, re, im }) => [
      `${step},${node},${component}`,
      [Number(re), Number(im)],
    ]),
  );
}

export function expectSameTable(actual, expected, tolerance = 1e-8) {
  expect([...actual.keys()].sort()).toEqual([...expected.keys()].sort());
  expect(
    largestGap(
      [...expected.values()],
      [...expected.keys()].map((key) => actual.get(key)),
    ),
  ).toBeLessThanOrEqual(tolerance);
}
