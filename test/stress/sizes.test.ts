import { appendFileSync } from "node:fs";
import { range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { CLI, put, scratch, start } from "../support/processes.ts";

const underCap = (megabytes, args, cwd) =>
  start(process.execPath, [`--max-old-space-size=${megabytes}`, CLI, ...args], { cwd }).done;

const ring = (count, size, rest) => ({
  model: { type: "random-walk", size, noise: { variance: 1 } },
  network: { type: "ring", count },
  sensors: { R: 1 },
  ...rest,
});
const changes = (count) => range(count).map((at) => ({ at: at + 2, sensors: { R: at + 2 } }));

test.each([
  ["10,000 nodes with 300 changes", ring(10_000, 1, { steps: 400, changes: changes(300) }), /limit of 100,000,000/],
  ["5,000 nodes of 64 components", ring(5000, 64), /limit is 8,000,000/],
])("%s are refused in a small heap", async (_, topology, message) => {
  const cwd = scratch();
  put(cwd, "net.json", topology);
  for (const command of [["check"], ["run", "--in-process"]])
    expect(await underCap(100, [...command, "net.json"], cwd)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
});

test("a cluster is refused if every node would need a copy of a vast model", async () => {
  const cwd = scratch();
  const models = range(40).map((at) => ({ at: at + 2, model: { noise: { variance: at } } }));
  put(cwd, "net.json", ring(1000, 64, { changes: models }));
  expect(await underCap(100, ["run", "net.json", "--processes", "2"], cwd)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("limit of 500,000,000 numbers: use --in-process"),
  });
});

test.each([
  ["2,000 nodes with 30 changes", ring(2000, 1, { steps: 31, changes: changes(30) })],
  ["100 nodes of 64 components", ring(100, 64, { steps: 2 })],
])("%s run, replay and report in a modest heap", async (_, topology) => {
  const cwd = scratch();
  put(cwd, "net.json", topology);
  for (const args of [
    ["run", "net.json", "--in-process", "--no-report", "--out", "run"],
    ["replay", "run"],
    ["report", "run"],
  ])
    expect(await underCap(400, args, cwd)).toMatchObject({ code: 0 });
});

test.each([
  ["numbered", "time,node,value\n", (at) => `${at},1,0.5\n`],
  ["dated and quoted", '"time";"1"\n', (at) => `"${new Date(1e12 - 1000 * at).toISOString()}";1\n`],
  ["without times", "1,2\n", () => "5,6\n", { time: "row" }],
])("a recording of 10,000,001 rows, %s, is refused in a small heap", async (_, header, row, settings = {}) => {
  const cwd = scratch();
  const path = put(cwd, "long.csv", header + row(0));
  for (const block of range(100))
    appendFileSync(
      path,
      range(100_000)
        .map((at) => row(1 + 100_000 * block + at))
        .join(""),
    );
  put(cwd, "net.json", ring(3, 1, { observations: { file: "long.csv", ...settings } }));
  expect(await underCap(100, ["check", "net.json"], cwd)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("long.csv:10000002: the recording has more than the limit of 10,000,000 times"),
  });
});
