import type { RecordingSpec } from "../recordings/spec.ts";
import { keyedByIds } from "../text/ids.ts";

export const ALIGNMENTS = ["start", "trigger", "onset"] as const;

/** One for all nodes, or one for each by its id. */
export type ByNode<Value> = Value | Readonly<Record<string, Value>>;

/** How to read three phase voltages as one reading. docs/comtrade.md explains each key. */
export interface PhasesSpec extends RecordingSpec {
  readonly phases: ByNode<readonly string[]>;
  readonly shift?: ByNode<number | string>;
  readonly from?: number | string;
  readonly to?: number | string;
  readonly align?: (typeof ALIGNMENTS)[number];
}

export function isMap(given: unknown): given is Readonly<Record<string, unknown>> {
  return typeof given === "object" && !Array.isArray(given);
}

/** The same, with the keys of each map spelt as the nodes' ids are. */
export function withIds(spec: PhasesSpec, ids: readonly string[]): PhasesSpec {
  const maps = [spec.file, spec.phases, spec.shift];
  const [file, phases, shift] = maps.map((given) => (isMap(given) ? keyedByIds<unknown>(given, ids) : given));
  return { ...spec, file, phases, shift } as PhasesSpec;
}

export function ofNode<Value>(given: ByNode<Value>, id: string): Value | undefined {
  if (!isMap(given)) return given;
  return Object.entries(given).find(([key]) => key.normalize() === id)?.[1] as Value | undefined;
}
