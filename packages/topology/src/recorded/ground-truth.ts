import { isRealSystem, type Recording, type System, stateSize } from "@dackf/estimation";
import { plural } from "@dackf/formats";
import type { ReadTruth } from "@dackf/formats/read-truth";
import type { LoadContext } from "../context.ts";
import { fail } from "../files/source.ts";
import type { TopologySpec } from "../schema/topology.ts";
import type { Observed } from "./read-observations.ts";

export interface JudgedRecording {
  readonly recording?: Recording;
  readonly truthSize?: number;
}

/** The recording, with the ground truth that the topology names for it, if it names any. */
export async function withGroundTruth(
  context: LoadContext,
  spec: TopologySpec,
  system: System,
  read: Observed | undefined,
  isStateReal: boolean,
): Promise<JudgedRecording> {
  const { source } = context;
  if (!spec.truth) return { recording: read?.recording };
  if (!read)
    fail(
      source,
      ["truth"],
      "a truth is only for a recording, since a simulation knows its own true state. Give observations too",
    );
  const { readTruth } = await import("@dackf/formats/read-truth");
  const truth = await readTruth(context.within("truth"), spec.truth, read.stepTimes);
  const { recording } = read;
  if (truth.size > stateSize(system))
    fail(source, ["truth"], `it has ${plural(truth.size, "component")}, and the state has only ${stateSize(system)}`);
  const isComplex = hasImaginaryPart(truth, recording.steps);
  if (isComplex && spec.real)
    fail(
      source,
      ["truth"],
      "every signal is declared real, but the truth is complex. Read it with value, or remove real",
    );
  // With value: [x, y], y would be taken for the velocity.
  if (!isComplex && spec.truth.value && !isStateReal && !isRealSystem(system)) {
    context.warn(
      `${source.locate(["truth", "value"])}: the truth is real, but the state is complex, so its imaginary part is judged against zero. For a point in a plane, give re and im`,
    );
  }
  return { truthSize: truth.size, recording: { ...recording, truthAt: truth.truthAt } };
}

function hasImaginaryPart({ truthAt }: ReadTruth, steps: number): boolean {
  for (let step = 1; step <= steps; step++)
    if (truthAt(step)?.some((part, at) => at % 2 === 1 && part !== 0)) return true;
  return false;
}
