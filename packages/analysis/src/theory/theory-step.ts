import type { StepConditions } from "../history.ts";
import type { LinearStep } from "../linear/error-recursion.ts";

export interface NodeTheory {
  /** E|truth − estimate|² of each component. */
  readonly mse: readonly number[];
  /** The same for each real part, as re and im of each component. */
  readonly byPart: readonly number[];
  /** E{truth − estimate}, as re and im of each component. */
  readonly meanError: readonly number[];
}

export interface TheoryStep {
  readonly step: number;
  /** Undefined for a node that gives no estimate. */
  readonly nodes: readonly (NodeTheory | undefined)[];
  /** The mean over live nodes, for each component. Undefined if none is live. */
  readonly mse?: readonly number[];
}

/** For each step and component, the mean over live nodes. */
export type ErrorCurve = readonly TheoryStep["mse"][];

/** Each component's mean, over the entries that are present. */
export function meanOf(entries: ErrorCurve): number[] | undefined {
  const present = entries.filter((entry) => entry !== undefined);
  return present[0]?.map((_, c) => present.reduce((total, entry) => total + entry[c], 0) / present.length);
}

/** Follows a network's exact errors from step to step. */
export interface Theory {
  /** The last step that it has worked out. */
  readonly step: number;
  /** That step as linear maps, if the algorithm has that description. */
  readonly last?: LinearStep;
  next(conditions: StepConditions): TheoryStep;
}

export function theoryStepOf(step: number, nodes: TheoryStep["nodes"]): TheoryStep {
  return { step, nodes, mse: meanOf(nodes.map((node) => node?.mse)) };
}

/** Whether no node's MSE has changed by more than this share. */
export function isSteady(before: TheoryStep | undefined, after: TheoryStep, tolerance: number): boolean {
  return after.nodes.every((node, at) => {
    const earlier = before?.nodes[at];
    // Errors that are zero but for rounding never stop changing, so each is judged beside the node's largest.
    const floor = node ? 1e-9 * Math.max(...node.mse) : 0;
    return node && earlier
      ? node.mse.every((value, c) => Math.abs(value - earlier.mse[c]) <= tolerance * (value + floor))
      : !node && !earlier;
  });
}
