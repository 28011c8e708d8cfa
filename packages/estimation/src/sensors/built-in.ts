import type { NonlinearSensor, SensorNode } from "./interface.ts";

/** What only a built-in sensor can say of itself. */
export interface BuiltInSensor extends NonlinearSensor {
  /** Absent if it has no scale. */
  readonly defaultScale?: number;
  /** Its readings go round, as angles do. */
  readonly wraps?: true;
  /** The distance at which it measures this, if distance is all that it depends on. */
  distanceAt?(measured: number): number;
}

/** A target nearer than this counts as on top of the sensor, where no direction is nearer or further. */
export const ON_TOP = 1e-6;

/** From the sensor to the target, with the sensor's height. */
export function distanceTo(state: ArrayLike<number>, { position, height }: Pick<SensorNode, "position" | "height">) {
  const dx = state[0] - position[0];
  const dy = state[1] - position[1];
  return Math.sqrt(dx * dx + dy * dy + height * height);
}
