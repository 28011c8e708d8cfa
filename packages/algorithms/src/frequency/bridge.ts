// A phasor meter needs three unbroken cycles, so a lost sample now and then would keep it from ever speaking.

import { hasAny } from "@dackf/estimation";

/** Each guess builds on the last, so their noise grows. */
const MOST_GUESSES = 2;

export interface Bridge {
  /** The last two voltages, the newest first. None once a gap is too long to guess across. */
  readonly voltages: readonly Float64Array[];
  readonly guesses: number;
}

export const NO_BRIDGE: Bridge = { voltages: [], guesses: 0 };

/** A missing reading is 2 cos(ωT) y₁ − y₂, which holds for both sequences. `radians` is ωT. */
export function bridged({ voltages, guesses }: Bridge, reading: Float64Array, radians: number): Bridge {
  if (hasAny(reading)) return { voltages: [reading.slice(), ...voltages.slice(0, 1)], guesses: 0 };
  if (voltages.length < 2 || guesses >= MOST_GUESSES) return NO_BRIDGE;
  const [last, before] = voltages;
  const guess = last.map((value, part) => 2 * Math.cos(radians) * value - before[part]);
  return { voltages: [guess, last], guesses: guesses + 1 };
}
