import { readingOffsets, stateSize } from "@dackf/estimation";
import { fateOf } from "../faults/fate.ts";
import { FaultScript } from "../faults/script.ts";
import { type Scenario, talkingNeighbours } from "../scenario.ts";
import { hasReported, isJoining, type Pattern } from "./pattern.ts";
import type { StepRecord } from "./step-record.ts";

const BYTES_IN_A_NUMBER = 8;

/**
 * Adds up the bytes of the readings, estimates and covariances that neighbours sent each other, from who heard whom.
 * Like a step's traffic, it leaves out the messages of a node that died before it reported.
 */
export class PayloadTally {
  bytes = 0;
  private readonly neighbours: number[][];
  private readonly offsets: number[];
  private readonly n: number;

  /** Give the `script` of a live run, to which faults may yet be added. */
  constructor(
    private readonly scenario: Scenario,
    private readonly script = new FaultScript(scenario),
  ) {
    this.neighbours = talkingNeighbours(scenario);
    this.offsets = readingOffsets(scenario.system);
    this.n = 2 * stateSize(scenario.system);
  }

  add({ step, pattern, traffic }: Pick<StepRecord, "step" | "pattern" | "traffic">): void {
    // Only the nodes know what any other algorithm sends, and they count nothing else.
    if (this.scenario.filter.shape) {
      this.bytes += traffic.bytes;
      return;
    }
    const { offsets, n } = this;
    this.script.playUpTo(step);
    let numbers = 0;
    pattern.forEach((part, node) => {
      if (!part) return;
      const joins = isJoining(part, step);
      part.heard.forEach((senders, phase) => {
        for (const from of senders) {
          if (!hasReported(pattern[from], this.scenario.filter.rounds)) continue;
          numbers += phase === 0 ? offsets[from + 1] - offsets[from] : n + (joins ? n * n : 0);
        }
      });
      if (joins) numbers += n * this.estimatesWithoutCovariance(step, pattern, node);
    });
    this.bytes += BYTES_IN_A_NUMBER * numbers;
  }

  /** A joining node counts these as missed, so only the script can say how many were sent to it. */
  private estimatesWithoutCovariance(step: number, pattern: Pattern, to: number): number {
    const { seed, clock, filter } = this.scenario;
    let count = 0;
    for (const from of this.neighbours[to]) {
      const sender = pattern[from];
      if (!hasReported(sender, filter.rounds) || isJoining(sender, step) || sender.heard[0].includes(to)) continue;
      const impairment = this.script.links.impairment(to, from);
      for (let phase = 1; impairment && phase <= filter.rounds; phase++) {
        if (fateOf({ from, to, step, phase }, impairment, { seed, deadlineMs: clock.deadlineMs }) === "arrives")
          count++;
      }
    }
    return count;
  }
}
