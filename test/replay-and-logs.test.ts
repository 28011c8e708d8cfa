import { appendFileSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { smallTopology } from "./support/live-cluster.ts";
import { dackf, dackfJson, put, scratch } from "./support/processes.ts";

async function finishedRun(...flags) {
  const cwd = scratch();
  const file = put(
    cwd,
    "net.json",
    smallTopology({
      faults: [
        { at: 5, kill: 2, for: 4 },
        { at: 11, loss: 0.3 },
      ],
    }),
  );
  const summary = await dackfJson(["run", file, "--in-process", "--out", "run", ...flags], { cwd });
  const edit = (name, change) =>
    writeFileSync(join(cwd, "run", name), change(readFileSync(join(cwd, "run", name), "utf8")));
  return { cwd, file, summary, edit, folder: join(cwd, "run") };
}

test("a replay names the first step and node that differ, and allows another release 1e-9", async () => {
  const { cwd, folder, edit } = await finishedRun();
  const nudge = (by) =>
    edit("estimates.csv", (text) => text.replace(/^(7,3,1,)([^,]+)/m, (_, start, re) => start + (Number(re) + by)));
  cpSync(folder, join(cwd, "moved"), { recursive: true });
  expect((await dackf(["replay", "moved"], { cwd })).stdout).toContain("bit for bit");

  nudge(1e-13);
  expect(await dackf(["replay", folder])).toMatchObject({ code: 1, stdout: expect.stringContaining("step 7, node 3") });
  edit("scenario.json", (text) => JSON.stringify({ ...JSON.parse(text), release: "0.0.0" }));
  expect(await dackfJson(["replay", folder])).toMatchObject({ same: true, tolerance: 1e-9 });
  nudge(1e-7);
  expect((await dackf(["replay", folder, "--out", "again"], { cwd })).code).toBe(1);
  rmSync(join(folder, "observations.csv"));
  expect(await dackf(["replay", folder])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("observations.csv"),
  });
});

test.each([
  ["d-ackf", ["--algorithm", "d-ckf", "--weights", "metropolis"]],
  ["d-ackf", ["--algorithm", "central-ackf"]],
  ["d-ackf", ["--algorithm", "local-ackf"]],
  ["central-ckf", ["--algorithm", "d-ackf"]],
])("a run of %s replayed with %j is what that filter gives under the same failures", async (algorithm, flags) => {
  const { cwd, file, folder } = await finishedRun("--algorithm", algorithm);
  const [replayed, direct] = await Promise.all([
    dackfJson(["replay", folder, ...flags, "--out", "a"], { cwd }),
    dackfJson(["run", file, "--in-process", ...flags, "--out", "b"], { cwd }),
  ]);
  expect(replayed.replayedMse).toEqual(direct.mse);
  expect(readFileSync(join(cwd, "a/estimates.csv"), "utf8")).toBe(readFileSync(join(cwd, "b/estimates.csv"), "utf8"));
});

test("logs are merged in order and filtered, from a folder or from Compose, past torn lines", async () => {
  const { folder } = await finishedRun();
  const log = join(folder, "logs/node-1.jsonl");
  const afterRestart = JSON.stringify({
    level: 40,
    time: 9e12,
    node: "1",
    event: "late",
    step: 30,
    msg: "\u001b[2Jhello",
  });
  appendFileSync(log, `{"level":30,"ti${afterRestart}\n{"level":30,"time":1`);
  const entries = async (args, options) =>
    (await dackf(["logs", ...args, "--json"], options)).stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));

  const all = await entries([folder]);
  expect(all.map(({ time }) => time)).toEqual(all.map(({ time }) => time).sort((a, b) => a - b));
  expect(new Set(all.map(({ node }) => node))).toEqual(new Set(["1", "2", "3", "4", undefined]));
  const filter = ["--node", "1,2", "--steps", "4-5", "--event", "step"];
  const brief = (found) => found.map(({ node, step }) => `${step}:${node}`).sort();
  expect(brief(await entries([folder, ...filter]))).toEqual(["4:1", "4:2", "5:1"]);
  const input = readFileSync(log, "utf8").replace(/^/gm, "\u001b[36mnode-1_1  |\u001b[0m ");
  expect(brief(await entries(["-", ...filter], { input: `Attaching to node-1\n${input}` }))).toEqual(["4:1", "5:1"]);
  expect((await dackf(["logs", folder, "--level", "warn", "--node", "1"])).stdout).toMatch(
    /^\S+ warn +node 1 +the link to node 2 is down\n.* \[2Jhello\n$/,
  );
  for (const bad of [
    ["--node", "9"],
    ["--event", "linkdown"],
    ["--steps", "9-3"],
  ])
    expect((await dackf(["logs", folder, ...bad])).code).toBe(2);
});
