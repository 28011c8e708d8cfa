/** A file past these gets a quick refusal. docs/topology.md lists them. */
export const FILE_LIMITS = {
  graphBytes: 64 * 2 ** 20,
  /** What a recording that is compressed with gzip may unpack to. One that is not compressed has no such limit. */
  unpackedBytes: 2 ** 30,
  workbookBytes: 256 * 2 ** 20,
  /** A COMTRADE record's .cfg, its .dat or .cff, and its samples times its analog channels. */
  comtradeConfigBytes: 8 * 2 ** 20,
  comtradeBytes: 256 * 2 ** 20,
  comtradeValues: 50_000_000,
  /** A sheet's rows times its columns. */
  sheetCells: 20_000_000,
  jsonColumns: 100_000,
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

/** The most steps that a recording may have, with so many complex readings in each. */
export function mostSteps(readings: number): number {
  return Math.min(FILE_LIMITS.steps, Math.floor(FILE_LIMITS.recordedReadings / readings));
}
