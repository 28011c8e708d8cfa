// The models that have code of their own. To add one, give it a signal here, and its keys in the topology's schema.

import { InputError } from "../errors.ts";
import { type GridConstants, type GridScript, GridSignal, THREE_PHASE } from "../grid/grid-signal.ts";
import { type OwnModel, readingOffsets, type System } from "./system.ts";

/** Adds a step's signal to the readings, and returns the true state. */
export type OwnSignal = (step: number, readings: Float64Array) => Float64Array;

export function gridSignalOf({ constants, script }: OwnModel): GridSignal {
  return new GridSignal(constants as GridConstants, script as GridScript);
}

export function ownSignalOf(system: System): OwnSignal | undefined {
  const { own } = system;
  if (!own) return undefined;
  if (own.type !== THREE_PHASE || !own.script)
    throw new InputError(`this release cannot simulate the model ${own.type}`);
  const [grid, offsets] = [gridSignalOf(own), readingOffsets(system)];
  return (step, readings) => {
    for (let node = 0; node < system.sensors.length; node++) {
      if (offsets[node] === offsets[node + 1]) continue;
      const { re, im } = grid.voltageAt(step, node).clarke;
      readings[offsets[node]] += re;
      readings[offsets[node] + 1] += im;
    }
    return Float64Array.of(grid.frequencyAt(step), 0);
  };
}
