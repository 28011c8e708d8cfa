import { InputError } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { openTables } from "../recordings/open-tables.ts";
import { SeriesReader } from "../recordings/read-series.ts";
import { StoredRecording } from "../recordings/stored-recording.ts";
import { count, plural } from "../text/words.ts";
import type { StepTimes } from "../times/step-times.ts";
import { Alignment, countedLike } from "./alignment.ts";
import { BoundReader } from "./bounds.ts";
import type { TruthSpec } from "./spec.ts";
import { Track } from "./track.ts";

/** A hole is too long to bridge once it is longer than so many of the truth's usual gaps, and so many steps. */
const LONGEST_HOLE = { gaps: 5, steps: 3 };
/** If more than this share of the times have values far apart, the table holds several targets. */
const MOST_TORN = 0.1;

export interface ReadTruth {
  /** How many components it gives. */
  readonly size: number;
  /** A new array in the real dual, or nothing at a step that is not judged. */
  truthAt(step: number): Float64Array | undefined;
}

/** Reads a ground truth at its own rate, and interpolates it to a recording's steps. It says what it read and left out. */
export async function readTruth(context: ReadContext, spec: TruthSpec, steps: StepTimes): Promise<ReadTruth> {
  const tables = new SeriesReader(spec, await openTables(context, spec, { soleId: "truth" }));
  const { times, byNode } = await tables.read();
  const tracks = byNode[0].map((rows, at) => {
    if (rows.length === 0) throw new InputError(`${tables.origin}: component ${at + 1} of the truth has no values`);
    return new Track(rows, tables.findings, spec.frozen);
  });
  const torn = tracks.find(({ tornTimes, times }) => tornTimes.length > Math.max(1, MOST_TORN * times.length));
  if (torn) {
    throw new InputError(
      `${tables.survey.describe(torn.tornTimes[0])} is one of ${count(torn.tornTimes.length)} times at which the truth has values far apart. Keep the rows of one target only, or if another column has the rest of the time, add it to time`,
    );
  }

  const first = Math.max(...tracks.map((track) => track.times[0]));
  const last = Math.min(...tracks.map((track) => track.times[track.times.length - 1]));
  const alignment = new Alignment(context, countedLike(steps, times), times, first, last, spec.shift);
  const [from, to] = new BoundReader(context, spec, alignment, tables.survey).read();
  const gaps = tracks.map((track) =>
    spec.every === undefined ? track.usualGap : alignment.lengthOf("every", spec.every),
  );
  const longestGaps = gaps.map((gap) => Math.max(LONGEST_HOLE.gaps * gap, LONGEST_HOLE.steps * alignment.stepGap));

  const stored = new StoredRecording(2 * tracks.length, steps.steps);
  const tally = { judged: 0, first: 0, last: 0, inHoles: 0 };
  for (let step = 1; step <= steps.steps; step++) {
    const time = alignment.timeOf(step);
    if (time < from || time > to) continue;
    const values = tracks.flatMap((track, at) => track.at(time, longestGaps[at], alignment.rounding) ?? []);
    if (values.length === tracks.length) {
      for (const [at, value] of values.entries()) stored.set(step, 2 * at, value);
      tally.judged++;
      tally.first ||= step;
      tally.last = step;
    } else if (time > first && time < last) tally.inHoles++;
  }

  const holes = `holes of the truth that are longer than ${alignment.describeLength(Math.min(...longestGaps))}`;
  const bridge = "To interpolate across them, set the truth's every to a longer time";
  if (tally.judged === 0) {
    if (tally.inHoles > 0) context.refuse("every", `no step has a truth, since all fall in ${holes}. ${bridge}`);
    const key = (["from", "to"] as const).find((each) => spec[each] !== undefined);
    context.refuse(
      key ?? "time",
      `no step${key ? " between from and to" : ""} has a truth. It runs ${alignment.span}, and the steps ${alignment.stepSpan}`,
    );
  }
  context.note(
    `read the truth of ${plural(tracks.length, "component")} at ${count(tracks[0].times.length)} times from ${tables.origin}: it covers ${count(tally.judged)} of the ${count(steps.steps)} steps, from step ${count(tally.first)} to ${count(tally.last)}`,
  );
  // Without times, nothing else shows that the two tables have different rates.
  if (times.areSteps && spec.time?.join() === "row" && last !== steps.steps)
    context.warn(
      `the truth has ${count(last)} rows and the readings ${count(steps.steps)} steps, and each row is taken for the next step. If their rates differ, give both a column of times`,
    );
  tables.tellOfOtherRows(context);
  await tables.tellFindings(context);
  if (tally.inHoles > 0) {
    const tell = tally.inHoles > tally.judged ? context.warn : context.note;
    tell(`no error is measured at ${plural(tally.inHoles, "step")} in ${holes}. ${bridge}`);
  }
  return {
    size: tracks.length,
    truthAt: (step) => (Number.isNaN(stored.valueAt(step, 0)) ? undefined : stored.readingsAt(step)),
  };
}
