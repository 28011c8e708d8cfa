import { expect, test } from "vitest";
import { bundleReleased } from "../../scripts/released-build.ts";
import { commandFor, nodeFlags, runWith, stormyTopology, trafficOf } from "../support/foreign-nodes.ts";
import { scratch } from "../support/processes.ts";
import { hasReleasedCommit } from "../support/resources.ts";

test.skipIf(!hasReleasedCommit())("released nodes join a run, and give the same bits under faults", async () => {
  const node = await bundleReleased(scratch(), "packages/runtime/src/node/main.ts", "node.cjs", {
    external: ["pino", "ws"],
  });
  const flags = nodeFlags(commandFor(node), 2, 3);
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
