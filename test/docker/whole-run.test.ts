// CI runs this file on Compose 1.29 too.
import { lstatSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { smallTopology } from "../support/live-cluster.ts";
import { dackf, dackfJson } from "../support/processes.ts";
import { docker, exitCodes, freshClone, HOST_UID, linesOf, project, putTopology } from "./project.ts";

test("another topology needs its plug-in; with it, scripted kills work, spares say one line, all exit, and the host's user owns the run", async () => {
  const clone = freshClone();
  rmSync(join(clone, "runs"), { recursive: true });
  const faults = [
    { at: 5, kill: 2, for: 5 },
    { at: 15, kill: 3 },
    { at: 12, loss: 0.2 },
    { at: 20, kill: 1 },
  ];
  const TOPOLOGY = putTopology(
    clone,
    smallTopology({ faults, filter: { algorithm: "gossip" }, clock: { deadlineMs: 30_000 } }),
  );
  const env = { TOPOLOGY, DACKF_TOKEN: "a secret" };
  const run = project(clone, { env });
  expect(await run.compose("up")).toMatch(/there is no algorithm \W+gossip.*set DACKF_PLUGIN=FILE/s);
  expect(exitCodes(run).sort()).toEqual([...Array(20).fill(1), 2]);

  env.DACKF_PLUGIN = "examples/my $own: one.mjs";
  const plugin = join(clone, env.DACKF_PLUGIN);
  renameSync(join(clone, "examples/gossip.mjs"), plugin);
  await run.compose("up");
  expect(exitCodes(run)).toEqual(Array(21).fill(0));
  expect(docker("logs", run.container("node-20")).split("\n")).toEqual([expect.stringContaining("spare")]);
  const second = linesOf(docker("logs", run.container("node-2")));
  expect(new Set(second.filter(({ event }) => event === "step").map(({ pid }) => pid)).size).toBe(2);
  const owners = readdirSync(join(clone, "runs"), { recursive: true })
    .concat(".")
    .map((path) => lstatSync(join(clone, "runs", path)).uid);
  expect(new Set(owners)).toEqual(new Set([HOST_UID]));

  await run.expectReplay("--plugin", plugin);
  await dackfJson(["run", TOPOLOGY, "--plugin", plugin, "--in-process", "--out", "alone"], { cwd: clone });
  expect(readFileSync(join(run.folder, "estimates.csv"), "utf8")).toBe(
    readFileSync(join(clone, "alone/estimates.csv"), "utf8"),
  );
  const merged = await dackf(["logs", "-", "--node", "2", "--event", "step", "--json"], {
    input: await run.compose("logs"),
  });
  expect(linesOf(merged.stdout).map(({ step }) => step)).toEqual([
    1, 2, 3, 4, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20,
  ]);
});
