import type { Settings } from "../interface.ts";
import type { NetworkFacts } from "../network-facts.ts";

export interface RelayOptions {
  /** For how many steps after its own a reading is passed on, and can still be used. */
  readonly lag: number;
}

/** Whenever another set of them arrives, a filter factors their joint noise, which takes the cube of this. */
const MOST_READINGS = 300;
export const LONGEST_LAG = 100;
/** Every reading of the window, with room for their bitmaps. */
export const LONGEST_MESSAGE = 3 * MOST_READINGS * (LONGEST_LAG + 1);
/** Over all nodes. Each keeps a gain's worth of numbers for each step of its window. */
const MOST_WINDOW_NUMBERS = 50_000_000;

/** A reading travels one hop in each phase, until it leaves the window. */
export function reachOf({ rounds, options }: Settings<RelayOptions>): number {
  return (options.lag + 1) * (rounds + 1);
}

export function flawInCost(
  { count, stateLength, busiest }: NetworkFacts,
  settings: Settings<RelayOptions>,
): string | undefined {
  const { lag } = settings.options;
  const advice =
    lag > 0 ? "Lower filter.options.lag or filter.rounds" : settings.rounds > 1 ? "Lower filter.rounds" : "Use d-ackf";
  if (busiest.readings > MOST_READINGS)
    return `with a lag of ${lag}, the relay reaches ${reachOf(settings)} hops, so node ${busiest.id} would filter ${busiest.readings} readings for each step that it filters again, and the limit is ${MOST_READINGS}. ${advice}`;
  const numbers = count * (lag + 1) * stateLength * (stateLength + 2 * busiest.readings);
  if (numbers > MOST_WINDOW_NUMBERS)
    return `with a lag of ${lag}, the relay's windows of past readings would hold ${numbers.toLocaleString("en-US")} numbers, and the limit is ${MOST_WINDOW_NUMBERS.toLocaleString("en-US")}. ${advice}`;
  return undefined;
}
