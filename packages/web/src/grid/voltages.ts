import { type Aside, type Complex, gridSignalOf, phaseVoltages, readingOffsets } from "@dackf/estimation";
import type { Scenario, StepRecord } from "@dackf/protocol";

/** What the nodes of a grid read, per unit. A node has no voltage while it is away or has no reading. */
export class Voltages {
  /** If not, the phases come less their mean. */
  readonly hasZeroSequence: boolean;
  private readonly offsets: number[];
  private readonly zeroSequenceAt: (step: number, node: number) => number;

  constructor({ system, recorded }: Scenario, aside?: Aside) {
    const signal = system.own && !recorded ? gridSignalOf(system.own) : undefined;
    this.offsets = readingOffsets(system);
    this.hasZeroSequence = signal !== undefined || aside !== undefined;
    this.zeroSequenceAt = (step, node) =>
      signal ? signal.voltageAt(step, node).zeroSequence : (aside?.at(step)[node] ?? 0);
  }

  hasSensor(node: number): boolean {
    return this.offsets[node] < this.offsets[node + 1];
  }

  clarke({ readings, estimates }: StepRecord, node: number): Complex | undefined {
    const at = this.offsets[node];
    const isRead = this.hasSensor(node) && estimates[node] && !Number.isNaN(readings[at]);
    return isRead ? { re: readings[at], im: readings[at + 1] } : undefined;
  }

  phases(record: StepRecord, node: number): number[] | undefined {
    const clarke = this.clarke(record, node);
    return clarke && phaseVoltages(clarke, this.zeroSequenceAt(record.step, node));
  }
}
