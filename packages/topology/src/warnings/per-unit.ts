import { type Recording, readingOffsets, type System } from "@dackf/estimation";
import { rounded } from "@dackf/formats";
import type { LoadContext } from "../context.ts";

const STEPS_JUDGED = 1000;
/** A sag may leave little of the voltage. */
const PLAUSIBLE = { least: 0.2, most: 3 };

/** Only `phases` makes readings per unit, and the estimators' options and thresholds take them to be. */
export function warnIfNotPerUnit(
  { source, warn }: LoadContext,
  system: System,
  ids: readonly string[],
  recording: Recording,
): void {
  const offsets = readingOffsets(system);
  const totals = ids.map(() => ({ size: 0, count: 0 }));
  for (let step = 1; step <= Math.min(recording.steps, STEPS_JUDGED); step++) {
    const readings = recording.readingsAt(step);
    totals.forEach((total, node) => {
      const size = Math.hypot(readings[offsets[node]], readings[offsets[node] + 1]);
      if (offsets[node] === offsets[node + 1] || Number.isNaN(size)) return;
      total.size += size;
      total.count++;
    });
  }
  const means = totals.map(({ size, count }) => size / count);
  const node = means.findIndex((mean) => mean < PLAUSIBLE.least || mean > PLAUSIBLE.most);
  if (node >= 0)
    warn(
      `${source.locate(["observations"])}: the first readings of node ${ids[node]} have a mean size of ${rounded(means[node], 3)}, and the estimators expect about 1, in per unit. Divide them by their usual size, or name the three phases with phases`,
    );
}
