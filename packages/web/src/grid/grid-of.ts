import { type GridConstants, type GridScript, THREE_PHASE } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";

/** A phasor meter needs three cycles to say anything, and the filters are near their settled error a cycle later. */
export const START_UP_CYCLES = 4;
export const MILLIHERTZ = 1000;

export interface Grid extends GridConstants {
  /** The steps in a nominal cycle, to the nearest whole number. */
  readonly cycle: number;
  readonly script: GridScript;
}

/** Nothing, unless the model is a three-phase one. */
export function gridOf({ system: { own } }: Pick<Scenario, "system">): Grid | undefined {
  if (own?.type !== THREE_PHASE) return undefined;
  const { frequency, sampleRate } = own.constants;
  return { frequency, sampleRate, cycle: Math.round(sampleRate / frequency), script: own.script as GridScript };
}
