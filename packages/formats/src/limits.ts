/** A file past these gets a quick refusal. docs/topology.md lists them. */
export const FILE_LIMITS = {
  graphBytes: 64 * 2 ** 20,
  nesting: 32,
  sensorSize: 64,
  nodes: 100_000,
  links: 1_000_000,
  idLength: 100,
  steps: 100_000_000,
  /** Steps times complex readings in a step. */
  recordedReadings: 100_000_000,
  recordedTimes: 10_000_000,
} as const;
