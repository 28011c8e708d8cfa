import type { Grid, ReadPhases } from "@dackf/formats/read-phases";
import type { ReadRecording } from "@dackf/formats/read-recording";
import type { LoadContext } from "../context.ts";
import type { TopologySpec } from "../schema/topology.ts";

const PHASES_KEYS = ["shift", "from", "to", "align"] as const;

export interface Observed
  extends Pick<ReadRecording, "recording" | "interval" | "stepTimes">,
    Partial<Pick<ReadPhases, "rate">> {}

/** Reads the recording of some sensors, and loads only the reader that it needs. `grid` is a three-phase model's. */
export async function readObservations(
  loading: LoadContext,
  observations: NonNullable<TopologySpec["observations"]>,
  sensors: Pick<ReadRecording, "ids" | "sizes">,
  grid?: Grid,
): Promise<Observed> {
  const context = loading.within("observations");
  const spec = { ...observations, unread: sensors.ids.filter((_, node) => sensors.sizes[node] === 0) };
  const { phases } = spec;
  if (phases)
    return (await import("@dackf/formats/read-phases")).readPhases(context, { ...spec, phases }, sensors, grid);
  const idle = PHASES_KEYS.find((key) => spec[key] !== undefined);
  if (idle) context.refuse(idle, "this is for a recording of three phases. Name them with phases, or leave it out");
  return (await import("@dackf/formats/read-recording")).readRecording(
    context,
    { ...spec, isOfGrid: grid !== undefined },
    sensors,
  );
}
