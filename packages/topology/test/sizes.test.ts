import { range } from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";

const ring = (count, size, rest) => ({
  steps: 100_000,
  model: { type: "random-walk", size, noise: { variance: 1 } },
  network: { type: "ring", count },
  sensors: { R: 1 },
  ...rest,
});
const changes = (count, change) => range(count).map((at) => ({ at: at + 2, ...change }));
const chain = (count) => range(count - 1).map((at) => ({ between: [at + 1, at + 2], R: 0.1 }));
const allPairs = (count) => range(count).flatMap((b) => range(b).map((a) => ({ between: [a + 1, b + 1], R: 0 })));
const square = (entry) => range(64).map((row) => range(64).map((col) => entry(row, col)));
const eye = square((row, col) => Number(row === col));
const longDigits = square((row, col) => ({ re: (1 + row + col) / 7001, im: (1 + row + col) / 9001 }));
const NUMBERS = /limit of 100,000,000 numbers/;

test.each([
  ["changes of every sensor", ring(10_000, 1, { changes: changes(300, { sensors: { R: 2 } }) }), NUMBERS],
  ["changes of common noise", ring(10_000, 1, { changes: changes(300, { sensors: { common: { R: 2 } } }) }), NUMBERS],
  ["changes of a large model", ring(3, 64, { changes: changes(4000, { model: { noise: { variance: 2 } } }) }), NUMBERS],
  [
    "changes of one large sensor",
    ring(3, 64, { sensors: { H: eye, R: eye }, changes: changes(4000, { nodes: [{ id: 1, phase: 1 }] }) }),
    NUMBERS,
  ],
  [
    "changes of every correlation",
    ring(100, 1, { correlations: allPairs(100), changes: changes(1000, { sensors: { phase: 1 } }) }),
    NUMBERS,
  ],
  ["many large sensors", ring(4000, 64, { sensors: { H: eye, R: eye } }), NUMBERS],
  ["many long numbers", ring(1900, 64, { sensors: { H: longDigits, B: longDigits, R: eye } }), /limit of 400 MiB/],
  ["many large states", ring(5000, 64), /5,000 filters of 64 components.*limit is 8,000,000/],
  [
    "changes within a large correlated group",
    ring(1000, 1, { correlations: chain(1000), changes: changes(60, { nodes: [{ id: 1, R: 2 }] }) }),
    /limit of 50,000,000 covariance entries/,
  ],
])("%s are refused, with the limit", async (_, topology, message) => {
  await expect(defineTopology(topology)).rejects.toThrow(message);
});

test("nodes with no values of their own share one timeline", async () => {
  const { scenario } = await defineTopology(
    ring(10_000, 1, { nodes: [{ id: 7, R: 3 }], changes: changes(80, { sensors: { R: 2 } }) }),
  );
  expect(new Set(scenario.system.sensors).size).toBe(2);
  expect(scenario.system.sensors[6].slice(0, 2).map(({ value }) => value.R.re[0])).toEqual([3, 2]);
});
