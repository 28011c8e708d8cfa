import type { StepRecord } from "./step-record.ts";

export interface NodeErrors {
  /** The steps in which the node gave an estimate. */
  readonly steps: number;
  /** The mean of |truth − estimate|² over those of them that have a truth, for each component that has. Absent if none has. */
  readonly mse?: readonly number[];
}

/** |truth − estimate|² of one complex component. */
export function squaredError(truth: ArrayLike<number>, estimate: ArrayLike<number>, component: number): number {
  return (
    (truth[2 * component] - estimate[2 * component]) ** 2 +
    (truth[2 * component + 1] - estimate[2 * component + 1]) ** 2
  );
}

/** Adds up each node's squared errors over the steps of a run that have a truth. */
export class ErrorTally {
  judgedSteps = 0;
  private readonly steps: Float64Array;
  private readonly judged: Float64Array;
  private readonly sums: Float64Array;

  /** `size` is the number of components that have a truth. */
  constructor(
    nodeCount: number,
    private readonly size: number,
  ) {
    this.steps = new Float64Array(nodeCount);
    this.judged = new Float64Array(nodeCount);
    this.sums = new Float64Array(nodeCount * size);
  }

  add({ truth, estimates }: Pick<StepRecord, "truth" | "estimates">): void {
    const { size } = this;
    if (truth) this.judgedSteps++;
    for (let node = 0; node < estimates.length; node++) {
      const estimate = estimates[node];
      if (!estimate) continue;
      this.steps[node]++;
      if (!truth) continue;
      this.judged[node]++;
      for (let c = 0; c < size; c++) this.sums[node * size + c] += squaredError(truth, estimate, c);
    }
  }

  of(node: number): NodeErrors {
    const [steps, judged] = [this.steps[node], this.judged[node]];
    if (judged === 0) return { steps };
    return {
      steps,
      mse: Array.from(this.sums.subarray(node * this.size, (node + 1) * this.size), (sum) => sum / judged),
    };
  }

  /** The mean over every judged estimate of every node. */
  overall(): number[] | undefined {
    const count = this.judged.reduce((total, steps) => total + steps, 0);
    if (count === 0) return undefined;
    const means = new Array<number>(this.size).fill(0);
    this.sums.forEach((sum, at) => {
      means[at % this.size] += sum / count;
    });
    return means;
  }
}
