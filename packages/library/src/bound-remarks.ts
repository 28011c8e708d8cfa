import type { Study } from "@dackf/analysis";
import { builtInSensor, stateSize } from "@dackf/estimation";
import { isLie, trueComponents } from "@dackf/protocol";

/** What a reader must know to judge a study's Cramér–Rao bound, whose information is a mean over so many `tracks`. */
export function remarksOnBound({ scenario, track }: Study, tracks: number): string[] {
  const { system, assumed, faults, recorded } = scenario;
  const sensors = system.sensors.flatMap(([{ value }]) => value.nonlinear ?? []);
  const unknown = track?.filter((truth) => !truth).length ?? 0;
  return [
    !track
      ? `The bound averages the sensors' information over ${tracks} tracks drawn from the model. It is loose where those differ much in what the sensors see.`
      : recorded
        ? "The bound follows the recording's true track and its gaps. It assumes the model's motion and noise, so the real errors may be above or below it."
        : "The bound follows this run's true track and its real failures. It is a mean over the noise, so one run's errors may be below it.",
    unknown > 0 && `Steps with no truth have no bound: ${unknown} of ${scenario.steps}.`,
    track &&
      trueComponents(scenario) < stateSize(system) &&
      sensors.some(({ type }) => !builtInSensor(type)) &&
      "Your own sensors are given the prior's mean for the components that the truth lacks.",
    faults.some(isLie) && "The bound treats biased, stuck and spiking sensors as sound.",
    sensors.some(({ maxRange }) => maxRange !== undefined) &&
      "A sensor counts only within its maxRange. The bound ignores what its silence says of the target.",
    system.isVague &&
      "The bound starts from the vague prior, and ignores that readings can fit a mirror image of the true position, so it is far too low until the target is found.",
    assumed && "The bound is that of the true model, not the assumed one.",
  ].filter((remark) => typeof remark === "string");
}

export const NO_TRUTH =
  "This recording has no truth, so the bound uses only its gaps, and the real target may have been elsewhere.";
