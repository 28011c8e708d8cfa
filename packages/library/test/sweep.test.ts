import { expect, test } from "vitest";
import { parseSweep } from "../src/compare/sweep.ts";

test.each([
  ["0:0.7:0.1", [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]],
  ["-0.3:0.1:0.1", [-0.3, -0.2, -0.1, 0, 0.1]],
  ["0.3:0:-0.1", [0.3, 0.2, 0.1, 0]],
  ["1e-20:3e-20:1e-20", [1e-20, 2e-20, 3e-20]],
])("the sweep %s has the values that one would write", (range, values) => {
  expect(parseSweep("key", range).values).toEqual(values);
});
