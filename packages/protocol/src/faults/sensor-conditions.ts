import type { SensorFault } from "./fault.ts";

/** What the faults so far have done to the sensors. A sensor has one fault at a time: the latest. */
export class SensorConditions {
  private readonly faults = new Map<number, SensorFault>();
  private previous?: Float64Array;

  /** `offsets` are the system's `readingOffsets`. */
  constructor(private readonly offsets: readonly number[]) {}

  apply(fault: SensorFault): void {
    if (fault.kind === "repair") this.faults.delete(fault.node);
    else this.faults.set(fault.node, fault);
  }

  faultOf(node: number): SensorFault | undefined {
    return this.faults.get(node);
  }

  /** Changes one step's readings in place. Call it for every step, since a stuck sensor repeats the step before. */
  distort(readings: Float64Array): void {
    for (const [node, fault] of this.faults) {
      for (let at = this.offsets[node]; at < this.offsets[node + 1]; at++) {
        if (fault.kind === "silent") readings[at] = Number.NaN;
        else if (fault.kind === "bias") readings[at] += fault.by[at - this.offsets[node]];
        else if (this.previous && !Number.isNaN(this.previous[at])) readings[at] = this.previous[at];
      }
    }
    this.previous ??= new Float64Array(readings.length);
    this.previous.set(readings);
  }
}
