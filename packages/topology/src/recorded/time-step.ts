// A model's dt, against the time from one step of a recording to the next.

import { type Interval, rounded } from "@dackf/formats";
import type { LoadContext } from "../context.ts";
import { fail } from "../files/source.ts";
import { LARGEST_DT, type ModelSpec } from "../schema/model.ts";

const PATH = ["model", "dt"];
/** A step that is fitted to jittered times is off by less. */
const SAME_STEP = 0.01;
/** The units of time that a velocity's unit may end in, with their seconds. */
const PER_TIME: readonly (readonly [RegExp, number])[] = [
  [/(\/|per )\s*ms$/i, 1e-3],
  [/(\/|per )\s*min(ute)?$/i, 60],
  [/(\/|per )\s*(h|hr|hour)$|^(mph|kph|kn|kt|knots?)$/i, 3600],
  [/(\/|per )\s*(d|day)$/i, 86_400],
  [/(\/|per )\s*week$/i, 604_800],
  [/(\/|per )\s*month$/i, 2_629_800],
  [/(\/|per )\s*(a|y|yr|year)$/i, 31_557_600],
];

/** What `dt: recording` stands for. */
export function recordedDt({ source, note }: LoadContext, interval: Interval | undefined): number {
  if (!interval) {
    fail(
      source,
      PATH,
      "the recording has step numbers and no times, so it cannot give dt. Give dt as a number, or name the column of times in observations.time",
    );
  }
  const { length, isInSeconds } = interval;
  if (length > LARGEST_DT) fail(source, PATH, `the recording's step is ${length}, and the limit is ${LARGEST_DT}`);
  const assumption = isInSeconds ? "" : ". Its times are plain numbers, which are taken as seconds";
  note(`dt is ${rounded(length, 6)} s, the recording's step${assumption}`);
  return length;
}

export function warnOfOtherDt({ source, warn }: LoadContext, model: ModelSpec, interval: Interval | undefined): void {
  if (!interval || !("dt" in model) || model.dt === "recording") return;
  const { length, isInSeconds } = interval;
  const unit = model.components?.[1]?.unit ?? "";
  if (/(\/|per )\s*(step|sample)$/i.test(unit)) return;
  const seconds = (isInSeconds && PER_TIME.find(([ending]) => ending.test(unit))?.[1]) || 1;
  const ratio = length / seconds / model.dt;
  if (Math.abs(ratio - 1) <= SAME_STEP) return;
  const step = `${rounded(length, 6)}${isInSeconds ? " s" : ", in the unit of its times"}`;
  const cure =
    seconds === 1
      ? `Set dt: recording${isInSeconds && length >= 60 ? ", or if dt is not in seconds, give the velocity a unit such as km/h under components" : ""}`
      : `For ${unit}, set dt: ${rounded(length / seconds, 6)}`;
  warn(
    `${source.locate(PATH)}: dt is ${model.dt}, but the recording's step is ${step}, so velocities come out ${rounded(Math.max(ratio, 1 / ratio), 3)} times too ${ratio > 1 ? "large" : "small"}. ${cure}`,
  );
}
