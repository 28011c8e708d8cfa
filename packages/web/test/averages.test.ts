import { range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { TimeSeries } from "../src/report/averages.ts";

test("each bin has the mean of its own steps, at their middle, and skips what is missing", () => {
  const series = new TimeSeries(82);
  for (const step of range(82).map((at) => at + 1)) series.add(step, step === 3 ? Number.NaN : step);
  const points = series.points();
  expect([points[0], points[1], points.at(-1)]).toEqual([
    { x: 1.5, y: 1.5 },
    { x: 3.5, y: 4 },
    { x: 81.5, y: 81.5 },
  ]);
});
