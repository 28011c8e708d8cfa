import { believedModel, catchUp, DualFilter, InnovationMeter, type System, subsystems } from "@dackf/estimation";
import { count, formatComplex } from "@dackf/formats";
import type { LoadContext } from "../context.ts";
import type { FirstReading } from "./reading-survey.ts";

/** In deviations. A prior that is a rough guess is often some way off, and is soon forgotten. */
const FAR = 30;

/** Warns if a first reading is far from what the prior predicts, since the estimates then take long to arrive. */
export function warnOfFarStart(
  { source, warn }: LoadContext,
  system: System,
  ids: readonly string[],
  first: readonly FirstReading[],
): void {
  const subsystem = subsystems(system);
  const modelOf = (node: number) => believedModel(subsystem([node]), { widelyLinear: true, crossTerms: false });
  const prior = new DualFilter(modelOf(0));
  let known = 0;
  for (const { step, node, values } of first) {
    if (step > known) {
      // From the prior itself, any number of steps is a few leaps.
      prior.rollBack();
      catchUp(prior, 0, step);
      known = step;
    }
    const meter = new InnovationMeter(modelOf(node).sensorAt(step, prior.estimate));
    const { values: misses, covariance } = meter.measure(prior.estimate, prior.factor, values);
    for (let at = 0; at < values.length; at += 2) {
      const variance = covariance[at * (values.length + 1)] + covariance[(at + 1) * (values.length + 1)];
      const deviations = Math.hypot(misses[at], misses[at + 1]) / Math.sqrt(variance);
      if (!(variance > 0 && deviations > FAR)) continue;
      warn(
        `${source.locate(["model", "initial"])}: the first reading of node ${ids[node]}, ${formatComplex({ re: values[at], im: values[at + 1] })}, is ${count(Number(deviations.toPrecision(2)))} standard deviations from what the prior predicts, so the estimates may be far off for many steps. ` +
          "Set model.initial: vague, or give a mean and covariance that cover the readings",
      );
      return;
    }
  }
}
