import type { RecordingSpec } from "../recordings/spec.ts";

/** How to read a recording's ground truth. docs/ground-truth.md explains each key. */
export interface TruthSpec extends RecordingSpec {
  readonly shift?: number | string;
  readonly from?: number | string;
  readonly to?: number | string;
}
