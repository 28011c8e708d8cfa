import { range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { distance, ellipseOf, ellipseOutline, holds, locusOutline, mapBox } from "../src/map/geometry.ts";

const NODES = [
  [0, 0],
  [2, 2],
];

test("an ellipse is two deviations from its middle all the way round", () => {
  const [xx, xy, yy] = [4, -1.5, 1];
  for (const [x, y] of ellipseOutline([10, 20], ellipseOf(xx, xy, yy))) {
    const [dx, dy] = [x - 10, y - 20];
    expect((yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / (xx * yy - xy * xy)).toBeCloseTo(4, 9);
  }
});

test("a far sensor's circle crosses a close-up in short segments, and one that misses it is not drawn", () => {
  const view = { middle: [30, 40], reach: [0.1, 0.1] };
  const arc = locusOutline([0, 0], { kind: "range", radius: 50 }, view);
  expect(arc.filter((point) => holds(view, point)).length).toBeGreaterThan(30);
  expect([holds(view, arc[0]), holds(view, arc.at(-1))]).toEqual([false, false]);
  for (const point of arc) expect(distance(point, [0, 0])).toBeCloseTo(50, 9);
  expect(locusOutline([0, 0], { kind: "range", radius: 51 }, view)).toEqual([]);
});

test("a map leaves out wild first guesses, but follows a target that sets off after a long rest", () => {
  const rest = range(100).map(() => [5, 5]);
  expect(mapBox(NODES, [], [[1e6, 0], ...rest]).reach).toEqual([2.5, 2.5]);
  expect(holds(mapBox(NODES, [], [...rest, [25, 5], [50, 5]]), [50, 5])).toBe(true);
  expect(mapBox(NODES, [[5, 5]], [[1e6, 0]]).reach).toEqual([2.5, 2.5]);
});
