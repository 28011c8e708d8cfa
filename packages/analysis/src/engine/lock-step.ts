import { type Belief, CentralRunner, type Heard, isCentral, NodeRunner, type RunnerOptions } from "@dackf/algorithms";
import { readingOffsets } from "@dackf/estimation";
import { briefingOf, hasReported, lastPhaseOf, nodeSetups, type Scenario, type StepRecord } from "@dackf/protocol";

/** A step's readings, and who heard whom in it. */
export type StepHistory = Pick<StepRecord, "step" | "readings" | "pattern">;
export type Estimates = StepRecord["estimates"];

/** Gives each step's estimates, in order. Step 1 starts afresh, and `trial` keys the algorithm's own random numbers. */
export type LockStepEngine = (history: StepHistory, trial?: number) => Estimates;

export interface EngineOptions extends Pick<RunnerOptions, "predict"> {
  /** Gets the belief of each node that gives an estimate. Its arrays last until the end of the next step. */
  onBelief?(node: number, belief: Belief): void;
  /** Gets, for each node and phase, how many links reached it and how many numbers they carried beside headers. */
  onInbox?(links: number, numbers: number): void;
}

/** Runs any algorithm on a given history. It has no messages, timers or logs, and gives the same bits as a cluster. */
export function lockStepEngine(scenario: Scenario, { predict, onBelief, onInbox }: EngineOptions = {}): LockStepEngine {
  const lastPhase = lastPhaseOf(scenario.filter);
  if (isCentral(scenario.filter.algorithm)) {
    const central = new CentralRunner(scenario);
    return ({ step, readings, pattern }) => {
      const estimate = central.estimateAt(step, readings);
      return pattern.map((part, node) => {
        if (!hasReported(part, lastPhase)) return undefined;
        onBelief?.(node, central.belief);
        return estimate;
      });
    };
  }

  const offsets = readingOffsets(scenario.system);
  const setupOf = nodeSetups(scenario, "lock-step");
  const runners = scenario.nodes.map((_, node) => new NodeRunner(briefingOf(setupOf(node)), { predict }));
  const heardBy = (node: number, senders: readonly number[]) => {
    const heard = new Array<Heard>(senders.length);
    let count = 0;
    for (let at = 0; at < senders.length; at++) {
      const message = runners[senders[at]].messageFor(node);
      if (message) heard[count++] = message;
    }
    if (count < heard.length) heard.length = count;
    onInbox?.(
      senders.length,
      heard.reduce((numbers, each) => numbers + runners[each.from].payloadLength(each), 0),
    );
    return heard;
  };
  const finish = (node: number) => {
    const estimate = runners[node].finish();
    onBelief?.(node, runners[node].belief);
    return estimate;
  };
  const inboxes = new Array<Heard[] | undefined>(runners.length);

  return ({ step, readings, pattern }, trial = 0) => {
    for (let node = 0; node < runners.length; node++) {
      const part = pattern[node];
      runners[node].trial = trial;
      if (part) runners[node].begin(step, part.known, readings, offsets[node]);
    }
    for (let phase = 0; phase <= lastPhase; phase++) {
      // Every message is taken before any node moves on. One that died in the step goes only as far as it was heard.
      for (let node = 0; node < runners.length; node++) {
        const senders = pattern[node]?.heard[phase];
        inboxes[node] = senders && heardBy(node, senders);
      }
      for (let node = 0; node < runners.length; node++) {
        const heard = inboxes[node];
        if (heard) runners[node].hear(heard);
      }
    }
    return pattern.map((part, node) => (hasReported(part, lastPhase) ? finish(node) : undefined));
  };
}
