import { Random, range } from "@dackf/estimation";
import { ClockMachine, MemoryNetwork, PayloadTally, worldOf } from "@dackf/protocol";
import { expect, test } from "vitest";
import { randomFaults } from "../../../test/simulation/storm.ts";
import { randomLinks, randomSystem, scenarioOf } from "../../../test/support/random-scenario.ts";

class TappedNetwork extends MemoryNetwork {
  sent = [];

  carry(message, from, to, arrive) {
    // A new link also brings a finished step's messages again, which are no part of any step's traffic.
    if (from !== undefined && to !== undefined && message.step === this.clock.step) this.sent.push({ message, to });
    super.carry(message, from, to, arrive);
  }
}

test("the payload that the record gives is that of the messages which were really sent", () => {
  const seen = { withCovariance: 0, ofNoUse: 0 };
  for (const seed of range(60)) {
    const random = new Random(seed);
    const links = randomLinks(random, 5);
    const faults = [
      ...randomFaults(random, 5, links, 12),
      { at: 2, kind: "loss", rate: 0.3, burst: 0 },
      { at: 4, kind: "kill", node: 1 },
      { at: 6, kind: "restart", node: 1 },
    ].sort((a, b) => a.at - b.at);
    const filter = { rounds: 1 + random.below(3) };
    const scenario = scenarioOf(randomSystem(random, { sensors: 5 }), links, { seed, faults, filter });
    const clock = new ClockMachine(scenario, { run: "test", world: worldOf(scenario), canSpawn: true });
    const network = new TappedNetwork(clock);
    const tally = new PayloadTally(scenario);
    let bytes = 0;
    while (!clock.isOver) {
      const record = network.runStep();
      tally.add(record);
      expect(network.sent).toHaveLength(record.traffic.messages);
      for (const { message, to } of network.sent.splice(0)) {
        const { values = [], estimate = [], covariance = [] } = message;
        bytes += 8 * (values.length + estimate.length + covariance.length);
        if (covariance.length > 0) seen.withCovariance++;
        else if (estimate.length > 0 && record.pattern[to].known !== record.step - 1) seen.ofNoUse++;
      }
      expect(tally.bytes, `seed ${seed}, step ${record.step}`).toBe(bytes);
    }
  }
  expect(Math.min(seen.withCovariance, seen.ofNoUse)).toBeGreaterThan(20);
});
