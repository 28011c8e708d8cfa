import type { Recording } from "@dackf/estimation";
import { mean } from "../../statistics.ts";
import { seriesOf } from "./series.ts";

/** In the training steps, for each component. */
const LEAST_READINGS = 10;

export interface UnusableNode {
  readonly node: number;
  /** In the training steps, of the component that is at fault. */
  readonly readings: number;
  /** It has enough readings, but they are all the same. */
  readonly isConstant: boolean;
}

/** The nodes from which nothing can be learnt in the training steps. */
export function unusableNodes(recording: Recording, sizes: readonly number[], trainSteps: number): UnusableNode[] {
  const found = new Map<number, UnusableNode>();
  for (const { node, re, im } of seriesOf(recording, sizes, Math.min(trainSteps, recording.steps))) {
    const parts = [re, im].map((values) => [...values.filter((_, at) => !Number.isNaN(re[at]))]);
    const varies = (values: readonly number[]) => {
      const centre = mean(values);
      return mean(values.map((value) => (value - values[0]) ** 2)) > 1e-27 * centre ** 2;
    };
    const readings = parts[0].length;
    if (readings < LEAST_READINGS || !parts.some(varies))
      found.set(node, { node, readings, isConstant: readings >= LEAST_READINGS });
  }
  return [...found.values()];
}

export function describeUnusable(nodes: readonly UnusableNode[], ids: readonly string[], trainSteps: number): string {
  const faults = nodes.map(
    ({ node, readings, isConstant }) =>
      `node ${ids[node]} ${isConstant ? "always reads the same" : `has ${readings} reading${readings === 1 ? "" : "s"}`}`,
  );
  return `a fit needs ${LEAST_READINGS} readings that vary from each node, but in the ${trainSteps} training steps ${faults.join(", ")}`;
}
