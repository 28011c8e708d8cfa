import type { Timeline } from "./model/system.ts";

/**
 * One node's matrix weights for each round: an n×n matrix in the real dual for each member of its neighbourhood,
 * in order and row by row. They sum to the identity. With no rounds, it uses `nearest-neighbour`.
 */
export type MatrixWeights = readonly (readonly number[])[];

/** The `optimal` weights of one node. */
export interface DesignedWeights {
  /** The count that an alarm starts from: enough phases to cross the network, and then for the gains to settle. */
  readonly alarmPhases: number;
  readonly schedule: Timeline<MatrixWeights>;
}

/**
 * Matrix weights cancel only on the intact network, so word of any loss spreads as a count, and whoever has it
 * falls back to scalar weights. It drops by one with each phase and each hop, so it ends everywhere at once.
 */
export function nextAlarm(highestHeard: number, missedAnything: boolean, alarmPhases: number): number {
  return missedAnything ? alarmPhases : Math.max(0, Math.min(highestHeard, alarmPhases) - 1);
}
