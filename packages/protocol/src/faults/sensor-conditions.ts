import type { Fault, SensorFault } from "../fault.ts";
import { ActiveFaults } from "./active-faults.ts";

/** What the faults so far have done to the sensors. A sensor shows one fault at a time: the latest that holds. */
export class SensorConditions {
  private readonly faults = new ActiveFaults<Fault & SensorFault>();
  private previous?: Float64Array;

  /** `offsets` are the system's `readingOffsets`. */
  constructor(private readonly offsets: readonly number[]) {}

  apply(fault: Fault & SensorFault): void {
    if (fault.kind === "repair") this.faults.clear(fault.node);
    else this.faults.add(fault.node, fault);
  }

  /** Ends one fault, and returns the change that this makes, if any. */
  end(fault: Fault & SensorFault, at: number): Fault | undefined {
    const { node } = fault;
    if (!this.faults.release(node, fault)) return undefined;
    return { ...(this.faultOf(node) ?? { kind: "repair", node }), at };
  }

  faultOf(node: number): SensorFault | undefined {
    return this.faults.latest(node);
  }

  /** Changes one step's readings in place. Call it for every step, since a stuck sensor repeats the step before. */
  distort(readings: Float64Array): void {
    for (const node of this.faults.subjects()) {
      const fault = this.faultOf(node);
      for (let at = this.offsets[node]; at < this.offsets[node + 1]; at++) {
        if (fault?.kind === "silent") readings[at] = Number.NaN;
        else if (fault?.kind === "bias") readings[at] += fault.by[at - this.offsets[node]];
        else if (this.previous && !Number.isNaN(this.previous[at])) readings[at] = this.previous[at];
      }
    }
    this.previous ??= new Float64Array(readings.length);
    this.previous.set(readings);
  }
}
