import { PassThrough, Readable } from "node:stream";
import { expect, test } from "vitest";
import { PipedLogs } from "../src/logs/piped-logs.ts";

const line = (node, time, fields) =>
  `${node ?? "clock"}-1  | ${JSON.stringify({ level: 30, time, node, ...fields })}\n`;
const started = (node, time, run, more) => line(node, time, { event: "start", run, ...more });

// As Compose gives them: each service's lines together, the first run's before the second's.
const CLOCK = [started(undefined, 10, "old"), line(undefined, 19), started(undefined, 20, "new"), line(undefined, 29)];
const NODE = [started("a", 11, "old"), line("a", 12), started("a", 21, "new"), line("a", 22), started("a", 25, "new")];
const NOW_SPARE = [started("b", 13, "old"), line("b", 14)];

async function timesIn(lines, filter = {}, options = {}) {
  const times = [];
  for await (const { time } of new PipedLogs(filter, options).read(Readable.from(lines))) times.push(time);
  return times;
}

test.each([{}, { follow: true }])("only the newest run is shown, with %j", async (options) => {
  const lines = [...NOW_SPARE, ...NODE, ...CLOCK];
  expect(await timesIn(lines, {}, options)).toEqual([20, 21, 22, 25, 29]);
  expect(await timesIn(lines, { nodes: ["b"] }, options)).toEqual([]);
  expect(await timesIn(NODE, {}, options)).toEqual([21, 22, 25]);
  expect(await timesIn(lines, {}, { ...options, allRuns: true })).toHaveLength(lines.length);
});

test("in the tail of a log, a new clock begins a run, and a restarted node or a resumed clock does not", async () => {
  expect(await timesIn(CLOCK.slice(1))).toEqual([20, 29]);
  expect(await timesIn(NODE.slice(3))).toEqual([22, 25]);
  expect(await timesIn([line("a", 1), started(undefined, 2, "new", { resumed: true })])).toEqual([1, 2]);
});

test("a followed log gives its old lines when it falls silent, and new ones as they come", async () => {
  const input = new PassThrough();
  const entries = new PipedLogs({}, { follow: true }).read(input);
  const nextTime = async () => (await entries.next()).value?.time;
  input.write(CLOCK.join(""));
  expect([await nextTime(), await nextTime()]).toEqual([20, 29]);
  const now = Date.now();
  input.write(line("a", 12) + line("a", now));
  expect(await nextTime()).toBe(now);
  input.end();
  expect(await nextTime()).toBeUndefined();
});
