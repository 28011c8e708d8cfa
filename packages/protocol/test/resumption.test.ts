import { lockStepEngine } from "@dackf/analysis";
import { range } from "@dackf/estimation";
import { ClockMachine, MemoryNetwork, simulateSteps, worldOf } from "@dackf/protocol";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";
import { smallTopology } from "../../../test/support/live-cluster.ts";

/** Its clock can die between any two effects. The nodes then wait, for many deadlines, until a new one comes. */
class MortalClockNetwork extends MemoryNetwork {
  records = [];
  effectsSoFar = 0;
  replacedAt = 0;
  isDead = false;

  constructor(scenario, onEffect = () => {}) {
    super(new ClockMachine(scenario, { run: "run", world: worldOf(scenario), canSpawn: true }));
    this.onEffect = onEffect;
    this.intercept();
  }

  intercept() {
    const handle = this.clock.handle.bind(this.clock);
    this.clock.handle = (event, nowMs) =>
      (this.isDead ? [] : handle(event, nowMs)).filter((effect) => {
        if (!this.isDead) this.onEffect(++this.effectsSoFar, this, effect);
        if (this.isDead) return false;
        if (effect.type === "step") this.records.push(effect.record);
        if (effect.type === "replacing") this.replacedAt = effect.step;
        return true;
      });
  }

  nodesWakeAtMs() {
    if (this.isDead) throw this;
    return super.nodesWakeAtMs();
  }

  resume() {
    const { scenario } = this.clock;
    this.agenda.drain();
    for (const survivor of this.processes.values()) this.tellNode(survivor, { type: "clock-lost" });
    this.agenda.advanceTo(this.agenda.nowMs + 10 * scenario.clock.deadlineMs);
    this.wakeNodes();
    this.agenda.drain();
    const confirmed = scenario.nodes.map((_, node) => this.records.findLast((one) => one.estimates[node])?.step ?? 0);
    const resume = { step: this.records.length, confirmed, replacedAt: this.replacedAt };
    this.clock = new ClockMachine(scenario, { run: "run", world: worldOf(scenario), canSpawn: true, resume });
    this.isDead = false;
    this.intercept();
    this.connections.clear();
    for (const survivor of this.processes.values()) this.connect(survivor);
    this.tellClock({ type: "start" });
  }

  finish(beforeResuming = () => {}) {
    while (this.records.length < this.clock.scenario.steps) {
      try {
        this.runStep();
      } catch (error) {
        if (error !== this) throw error;
      }
      if (!this.isDead) continue;
      beforeResuming();
      this.resume();
    }
    return this.records;
  }
}

const outcome = (records) => records.map(({ estimates, pattern, traffic }) => ({ estimates, pattern, traffic }));

function expectReplay(scenario, records, label) {
  const replay = lockStepEngine(scenario);
  expect(records.map(replay), label).toEqual(records.map(({ estimates }) => estimates));
}

const { scenario } = await defineTopology(
  smallTopology({
    steps: 9,
    faults: [
      { at: 1, kill: 4, for: 1 },
      { at: 3, kill: [1, 3], for: 2 },
      { at: 4, pause: 2, for: 2 },
      { at: 6, stick: 1 },
      { at: 7, kill: 2 },
      { at: 7, restart: 2 },
      { at: 8, loss: 0.3 },
    ],
  }),
);

test("a run is the same wherever its clock dies: between any two things that the clock does", () => {
  const untroubled = new MortalClockNetwork(scenario);
  const expected = outcome(untroubled.finish());
  expect(expected).toEqual(outcome([...simulateSteps(scenario)]));
  expect(untroubled.effectsSoFar).toBeGreaterThan(80);
  for (const fatal of range(untroubled.effectsSoFar)) {
    const network = new MortalClockNetwork(scenario, (count, self) => {
      self.isDead = count === fatal + 1;
    });
    expect(outcome(network.finish()), `at effect ${fatal + 1}`).toEqual(expected);
  }
});

test("a process that replaced another in mid-step sits that step out under the next clock", () => {
  const network = new MortalClockNetwork(scenario, (_, self, { type, record, message }) => {
    // Step 8 is over at every node, and the clock has yet to hear of it.
    if (type === "step" && record.step === 8 && !self.hasDied) self.isDead = self.hasDied = true;
    // The second clock dies too, once it has set the new process up.
    if (self.hasDied && message?.type === "tick" && !self.hasDiedTwice) self.isDead = self.hasDiedTwice = true;
  });
  const records = network.finish(() => network.hasDiedTwice || network.kill(0));
  expect(records.slice(7).map(({ estimates }) => estimates[0] !== undefined)).toEqual([false, true]);
  expectReplay(scenario, records);
});

test("nodes that are ahead of a record that lost its last steps are replaced", () => {
  const network = new MortalClockNetwork(scenario, (_, self, { record }) => {
    if (record?.step === 9 && !self.hasDied) self.isDead = self.hasDied = true;
  });
  const records = network.finish(() => network.records.splice(5));
  expect(records[5].pattern.map(({ known }) => known)).toEqual([0, 0, 0, 0]);
  expectReplay(scenario, records);
});
