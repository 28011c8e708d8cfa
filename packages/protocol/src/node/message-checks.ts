import { isInRange, stateSize } from "@dackf/estimation";
import type { Setup } from "../wire/control-messages.ts";
import type { PeerMessage, WireReading } from "../wire/step-messages.ts";
import { lastPhaseIn } from "./briefing.ts";

/** What is wrong with a well-formed message, given this run's sizes, or nothing if it is sound. */
export function flawIn(message: PeerMessage, readingSize: number, setup: Setup): string | undefined {
  if (message.step < 1 || message.step > setup.steps) return `step ${message.step} is outside the run`;
  if (message.type !== "estimate" && message.known >= message.step) return "it claims to know the future";
  if (setup.general) {
    if (message.type !== "payload") return `${setup.algorithm} sends only payloads`;
    return message.phase > lastPhaseIn(setup) ? `there is no phase ${message.phase}` : undefined;
  }
  if (message.type === "payload") return `${setup.algorithm} sends no payloads`;
  if (message.type === "gather") return flawInReading(message, readingSize);
  const length = 2 * stateSize(setup.system);
  const { round, estimate, covariance, heardCount } = message;
  if (round < 1 || round > setup.rounds) return `there is no round ${round}`;
  if (heardCount < 1 || heardCount > setup.largestNeighbourhood) return `no node can have heard ${heardCount} nodes`;
  if (estimate.length !== 0 && estimate.length !== length)
    return `its estimate has ${estimate.length} numbers, not ${length}`;
  if (covariance.length !== 0 && covariance.length !== length * length) {
    return `its M has ${covariance.length} numbers, not ${length * length}`;
  }
  return estimate.every(isInRange) ? undefined : "its estimate is out of range";
}

export function flawInReading({ values, missing }: WireReading, size: number): string | undefined {
  if (values.length !== 2 * size) return `its reading has ${values.length} numbers, not ${2 * size}`;
  if (missing.some((component) => component >= size)) return "it misses a component that the sensor lacks";
  return values.every(isInRange) ? undefined : "its reading is out of range";
}
