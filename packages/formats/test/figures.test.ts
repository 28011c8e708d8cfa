import { figure, shortNumber } from "@dackf/formats";
import { expect, test } from "vitest";

test.each([
  [0, 3, "0", "0"],
  [1.5, 4, "1.500", "1.5"],
  [-100, 4, "-100.0", "−100"],
  [100, 3, "100", "100"],
  [999.7, 3, "1000", "1000"],
  [12345.6, 3, "12346", "12346"],
  [2e6, 3, "2000000", "2e6"],
  [-1.5e10, 3, "-1.50e+10", "−1.5e10"],
  [1e-10, 1, "1e-10", "1e-10"],
  [0.00102, 4, "0.001020", "0.00102"],
  [54321000.25, 10, "54321000.25", "54321000.25"],
  [Number.NaN, 3, "–", "–"],
])("%d to %d digits is %s in a table, and %s on a page", (value, digits, inTable, onPage) => {
  expect([figure(value, digits), shortNumber(value, digits)]).toEqual([inTable, onPage]);
});
