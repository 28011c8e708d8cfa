import { execFileSync } from "node:child_process";
import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { commandFor, nodeFlags, runWith, stormyTopology, trafficOf } from "./support/foreign-nodes.ts";
import { scratch } from "./support/processes.ts";
import { hasReleasedCommit, RELEASED_COMMIT, ROOT } from "./support/resources.ts";

/** Bundles the node from that commit's sources. Only the third-party libraries are today's. */
async function buildReleasedNode() {
  const folder = scratch();
  const archive = join(folder, "sources.tar");
  execFileSync("git", ["archive", "--output", archive, RELEASED_COMMIT, "packages", "package.json"], { cwd: ROOT });
  execFileSync("tar", ["-xf", archive], { cwd: folder });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const { metafile } = await build({
    absWorkingDir: folder,
    entryPoints: ["packages/runtime/src/node/main.ts"],
    alias: Object.fromEntries(
      readdirSync(join(folder, "packages")).map((name) => [`@dackf/${name}`, `./packages/${name}/src/index.ts`]),
    ),
    bundle: true,
    platform: "node",
    external: ["pino", "ws"],
    outfile: "node.cjs",
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((path) => !/^package|node_modules\//.test(path))).toEqual([]);
  return join(folder, "node.cjs");
}

test.skipIf(!hasReleasedCommit())("released nodes join a run, and give the same bits under faults", async () => {
  const flags = nodeFlags(commandFor(await buildReleasedNode()), 2, 3);
  for (const filter of [{ rounds: 2 }, { weights: "optimal" }]) {
    const topology = stormyTopology({ filter });
    const [mixed, alone] = await Promise.all([
      runWith(topology, "--processes", "1", ...flags),
      runWith(topology, "--in-process"),
    ]);
    expect(mixed.foreignNodes).toHaveLength(2);
    expect(mixed.estimates).toBe(alone.estimates);
    expect(trafficOf(mixed)).toEqual(trafficOf(alone));
  }
});
