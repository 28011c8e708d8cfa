import { catchUp, isCentral, RunError, readingOffsets } from "@dackf/estimation";
import { nodeSetups } from "../clock/setups.ts";
import type { MessageRoute } from "../faults/fate.ts";
import type { NodeEvent } from "../node/events.ts";
import { NodeMachine } from "../node/node-machine.ts";
import { hasReported, type Pattern } from "../record/pattern.ts";
import type { StepRecord } from "../record/step-record.ts";
import { type Scenario, talkingNeighbours } from "../scenario.ts";
import { type Tick, toWireReading } from "../wire/step-messages.ts";
import { CentralFilter } from "./central-filter.ts";

export type ReplayInput = Pick<StepRecord, "step" | "readings" | "pattern">;
export type Estimates = StepRecord["estimates"];

/** Returns a function that recomputes each step's estimates, in order, from its readings and from who heard whom. */
export function replayer(scenario: Scenario, predict = catchUp): (input: ReplayInput) => Estimates {
  if (!isCentral(scenario.filter.algorithm)) return distributedReplayer(scenario, predict);
  const filter = new CentralFilter(scenario);
  return ({ step, readings, pattern }) => {
    const estimate = filter.estimateAt(step, readings);
    return pattern.map((part) => (hasReported(part, scenario.filter.rounds) ? estimate : undefined));
  };
}

/** The real node machines, told by the record which messages arrive. So none of them ever waits. */
function distributedReplayer(scenario: Scenario, predict: typeof catchUp): (input: ReplayInput) => Estimates {
  const neighbours = talkingNeighbours(scenario);
  const offsets = readingOffsets(scenario.system);
  const setupOf = nodeSetups(scenario, "replay");
  let current: Pattern = [];
  const wasHeard = ({ from, to, phase }: MessageRoute) => current[to]?.heard[phase]?.includes(from) ?? false;
  const machines = neighbours.map((list, node) => {
    const machine = new NodeMachine(setupOf(node), wasHeard, predict);
    for (const neighbour of list) machine.handle({ type: "link", neighbour, up: true }, 0);
    return machine;
  });

  return ({ step, readings, pattern }) => {
    current = pattern;
    const queue: [number, NodeEvent][] = [];
    pattern.forEach((part, node) => {
      if (!part) return;
      const reading = toWireReading(readings, offsets[node], offsets[node + 1]);
      const absent = neighbours[node].filter((neighbour) => !pattern[neighbour]);
      const tick: Tick = { type: "tick", step, confirmed: part.known, ...reading, truth: [], absent, impairments: [] };
      queue.push([node, { type: "tick", tick }]);
    });
    const estimates: (number[] | undefined)[] = pattern.map(() => undefined);
    for (const [node, event] of queue) {
      for (const effect of machines[node].handle(event, 0)) {
        if (effect.type === "send") queue.push([effect.to, { type: "message", from: node, message: effect.message }]);
        if (effect.type !== "tell-clock") continue;
        const { message } = effect;
        if (message.type === "failure") throw new RunError(message.reason);
        if (message.type === "report" && hasReported(pattern[node], scenario.filter.rounds))
          estimates[node] = message.estimate;
      }
    }
    return estimates;
  };
}
