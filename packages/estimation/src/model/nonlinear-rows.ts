import { Response } from "../sensors/response.ts";
import { readingOffsets, type Sensor, type System, valueAt } from "./system.ts";

/** Absent for a linear sensor. */
export function responseOf({ nonlinear, offset }: Sensor): Response | undefined {
  return nonlinear && new Response(nonlinear, offset.re[0]);
}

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
