import { believedModel, catchUp, DualFilter, InnovationMeter, range, type System, subsystems } from "@dackf/estimation";
import { count, formatComplex, rounded } from "@dackf/formats";
import type { LoadContext } from "../context.ts";
import type { FirstReading } from "../recorded/reading-survey.ts";

/** In deviations. A rough prior is often far off, which does no harm if it is soon forgotten. */
const [PLAUSIBLE, FAR, VERY_FAR] = [3, 30, 300];
const STEPS_TO_FORGET = 10;

/** For each component, how many deviations the reading is from the filter's prediction. */
function missesOf(filter: DualFilter, { step, values }: FirstReading): number[] {
  const meter = new InnovationMeter(filter.model.sensorAt(step, filter, values));
  const { values: misses, covariance } = meter.measure(filter.estimate, filter.factor, values);
  const varianceOf = (row: number) => covariance[row * (values.length + 1)];
  return range(values.length / 2).map((at) => {
    const variance = varianceOf(2 * at) + varianceOf(2 * at + 1);
    return variance > 0 ? Math.hypot(misses[2 * at], misses[2 * at + 1]) / Math.sqrt(variance) : 0;
  });
}

/** The same, once the filter has had that reading again and again. */
function lastingMissesOf(filter: DualFilter, reading: FirstReading): number[] {
  for (let repeat = 0; repeat < STEPS_TO_FORGET; repeat++) {
    filter.update(reading.step, reading.values);
    filter.predict(reading.step);
  }
  return missesOf(filter, reading);
}

/** Warns if a first reading is so far from what the prior predicts that the estimates suffer. */
export function warnOfFarStart(
  { source, warn }: LoadContext,
  system: System,
  ids: readonly string[],
  first: readonly FirstReading[],
): void {
  const subsystem = subsystems(system);
  for (const reading of first) {
    const { step, node, values } = reading;
    const filter = new DualFilter(believedModel(subsystem([node]), { widelyLinear: true, crossTerms: false }));
    catchUp(filter, 0, step);
    const misses = missesOf(filter, reading);
    if (!misses.some((miss) => miss > FAR)) continue;
    const lasting = lastingMissesOf(filter, reading);
    const at = misses.findIndex((miss, k) => miss > (lasting[k] > PLAUSIBLE ? FAR : VERY_FAR));
    if (at < 0) continue;
    warn(
      `${source.locate(["model", "initial"])}: the first reading of node ${ids[node]}, ${formatComplex({ re: values[2 * at], im: values[2 * at + 1] })}, is ${count(rounded(misses[at], 2))} standard deviations from what the prior predicts, so the estimates start far off, and may stay so for many steps. ` +
        "Set model.initial: vague, or give a mean and covariance that cover the readings",
    );
    return;
  }
}
