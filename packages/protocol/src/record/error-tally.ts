import type { StepRecord } from "./step-record.ts";

export interface NodeErrors {
  /** The steps in which the node gave an estimate. */
  readonly steps: number;
  /** The mean of |truth − estimate|² over those steps, for each component. Absent without a truth or a step. */
  readonly mse?: readonly number[];
}

/** |truth − estimate|² of one complex component. */
export function squaredError(truth: ArrayLike<number>, estimate: ArrayLike<number>, component: number): number {
  return (
    (truth[2 * component] - estimate[2 * component]) ** 2 +
    (truth[2 * component + 1] - estimate[2 * component + 1]) ** 2
  );
}

/** Adds up each node's squared errors over a run. */
export class ErrorTally {
  private readonly steps: Float64Array;
  private readonly sums: Float64Array;
  private hasTruth = false;

  constructor(
    nodeCount: number,
    private readonly size: number,
  ) {
    this.steps = new Float64Array(nodeCount);
    this.sums = new Float64Array(nodeCount * size);
  }

  add({ truth, estimates }: Pick<StepRecord, "truth" | "estimates">): void {
    const { size } = this;
    this.hasTruth = truth !== undefined;
    for (let node = 0; node < estimates.length; node++) {
      const estimate = estimates[node];
      if (!estimate) continue;
      this.steps[node]++;
      if (truth) for (let c = 0; c < size; c++) this.sums[node * size + c] += squaredError(truth, estimate, c);
    }
  }

  of(node: number): NodeErrors {
    const steps = this.steps[node];
    if (!this.hasTruth || steps === 0) return { steps };
    return {
      steps,
      mse: Array.from(this.sums.subarray(node * this.size, (node + 1) * this.size), (sum) => sum / steps),
    };
  }

  /** The mean over every estimate of every node. */
  overall(): number[] | undefined {
    const count = this.steps.reduce((total, steps) => total + steps, 0);
    if (!this.hasTruth || count === 0) return undefined;
    const means = new Array<number>(this.size).fill(0);
    this.sums.forEach((sum, at) => {
      means[at % this.size] += sum / count;
    });
    return means;
  }
}
