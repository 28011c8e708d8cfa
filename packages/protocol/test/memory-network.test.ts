import { ClockMachine, MemoryNetwork, worldOf } from "@dackf/protocol";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";

class WatchedNetwork extends MemoryNetwork {
  busy = new Set();
  mostBusy = 0;

  tellNode(target, event) {
    super.tellNode(target, event);
    if (target.machine.wakeAtMs === undefined) this.busy.delete(target.node);
    else this.busy.add(target.node);
    this.mostBusy = Math.max(this.mostBusy, this.busy.size);
  }
}

test("a step goes along a line as a wave, so only three nodes are in it at once", async () => {
  const { scenario } = await defineTopology({
    model: { type: "linear", F: 0.5, Q: 1, initial: { mean: 0, covariance: 1 } },
    network: { type: "line", count: 50 },
    sensors: { H: 1, R: 1 },
  });
  const network = new WatchedNetwork(new ClockMachine(scenario, { run: "", world: worldOf(scenario), canSpawn: true }));
  expect(network.runStep().estimates.filter(Boolean)).toHaveLength(50);
  expect(network.mostBusy).toBe(3);
});
