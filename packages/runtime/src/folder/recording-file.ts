// A copy of the recording that a run plays, so that the clock process, and any that follows it, needs no other file.
import { statSync } from "node:fs";
import { type Recording, readingOffsets } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { blocksOfRows, rowReader } from "./doubles-file.ts";

/** The recording's steps as raw doubles, a block at a time. Any truth follows its step's readings, as NaN where there is none. */
export function recordingBlocks(recording: Recording, { steps, truthSize }: Scenario): Generator<Buffer> {
  const noTruth = new Float64Array(2 * (truthSize ?? 0)).fill(Number.NaN);
  return blocksOfRows(Math.min(steps, recording.steps), (step) => {
    const readings = recording.readingsAt(step);
    return truthSize ? Float64Array.from([...readings, ...(recording.truthAt?.(step) ?? noTruth)]) : readings;
  });
}

export function openRecording(path: string, { system, nodes, truthSize = 0 }: Scenario): Recording {
  const readingsWidth = readingOffsets(system)[nodes.length];
  const width = readingsWidth + 2 * truthSize;
  const partOf = rowReader(path, width);
  const truthAt = (step: number) => {
    const truth = partOf(step, readingsWidth, width);
    return Number.isNaN(truth[0]) ? undefined : truth;
  };
  return {
    steps: statSync(path).size / (8 * width),
    readingsAt: (step) => partOf(step, 0, readingsWidth),
    ...(truthSize > 0 && { truthAt }),
  };
}
