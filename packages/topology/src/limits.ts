import { FILE_LIMITS } from "@dackf/formats";

/** Input past these gets a quick refusal. docs/topology.md lists them. */
export const LIMITS = {
  ...FILE_LIMITS,
  topologyBytes: 16 * 2 ** 20,
  /** Values in a topology file once its YAML aliases are expanded. */
  expandedValues: 4_000_000,
  stateSize: 64,
  rounds: 100,
  faults: 1_000_000,
  /** Complex readings in one filter, or in one group of correlated sensors. */
  jointReadings: 1000,
  /** The sum, over all filters, of the square of that number: each holds its joint noise covariance. */
  jointEntries: 20_000_000,
  /** The sum, over all filters, of the square of the state's components: each holds its M. */
  stateEntries: 8_000_000,
  /** In the matrices of the model, the sensors and the correlations, for every node and change. */
  systemNumbers: 100_000_000,
  /** The same as JSON. A string in Node holds 512 MiB, and the scenario has more than this in it. */
  systemBytes: 400 * 2 ** 20,
  /** The square of each correlated group's readings, summed over its changes: each must be checked. */
  checkedEntries: 50_000_000,
  /** Node's timers cannot wait longer than about 24 days, and the clock waits for up to 102 deadlines. */
  durationMs: 3_600_000,
} as const;
