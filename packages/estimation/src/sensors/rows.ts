import { readingOffsets, type System, valueAt } from "../model/system.ts";
import { type Response, responseOf } from "./response.ts";

/** A nonlinear sensor, and where its reading is among all readings in the real dual. The row after it is always zero. */
export interface NonlinearRow {
  readonly row: number;
  readonly response: Response;
}

export function nonlinearRows(system: System, step: number): NonlinearRow[] {
  const offsets = readingOffsets(system);
  return system.sensors.flatMap((timeline, sensor) => {
    const response = responseOf(valueAt(timeline, step));
    return response ? [{ row: offsets[sensor], response }] : [];
  });
}
