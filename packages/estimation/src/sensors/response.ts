import { type BuiltInSensor, distanceTo } from "./built-in.ts";
import { guardedSensor } from "./guard.ts";
import type { NonlinearSensor, SensorNode } from "./interface.ts";
import { builtInSensor, sensorNamed } from "./registry.ts";

/** About the cube root of a double's precision, which balances a central difference's rounding against its truncation. */
const DIFFERENCE_STEP = 6e-6;

/** A sensor that reads offset + scale × measure(x) + v, all real. */
export interface Nonlinearity {
  readonly type: string;
  /** The hash of its plug-in's file. */
  readonly plugin?: string;
  readonly id: string;
  readonly position: readonly [number, number];
  readonly height: number;
  readonly scale: number;
  /** It reads nothing of a target that is further away. */
  readonly maxRange?: number;
  /** Those that replace a plug-in's defaults. */
  readonly options?: Readonly<Record<string, unknown>>;
}

/** How one node's nonlinear sensor responds to the state: its code, with its place, offset and scale. */
export class Response {
  readonly node: SensorNode;
  private readonly builtIn?: BuiltInSensor;
  private readonly code: NonlinearSensor;
  private readonly scale: number;
  private readonly maxRange: number;

  constructor(
    { type, plugin, id, position, height, options, scale, maxRange = Number.POSITIVE_INFINITY }: Nonlinearity,
    private readonly offset: number,
  ) {
    const code = sensorNamed(type, plugin);
    this.node = { id, position: [position[0], position[1]], height, options: { ...code.options, ...options } };
    this.builtIn = builtInSensor(type);
    this.code = this.builtIn ?? guardedSensor(code, this.node);
    this.scale = scale;
    this.maxRange = maxRange;
  }

  /** Without noise. */
  readingOf(state: Float64Array): number {
    return this.offset + this.scale * this.code.measure(state, this.node);
  }

  /** One reading less another. */
  residual(reading: number, predicted: number): number {
    const { code, offset, scale } = this;
    return code.residual
      ? scale * code.residual((reading - offset) / scale, (predicted - offset) / scale)
      : reading - predicted;
  }

  /** Writes the reading's derivatives by each of the state's numbers, from `start` on. */
  writeGradient(state: Float64Array, into: Float64Array, start = 0): Float64Array {
    const given = this.code.jacobian?.(state, this.node);
    if (!given) return this.writeDifferences(state, into, start);
    for (let at = 0; at < state.length; at++) into[start + at] = at < given.length ? this.scale * given[at] : 0;
    return into;
  }

  /** The same by central differences. A position's step follows its distance from the sensor, wherever the origin is. */
  writeDifferences(state: Float64Array, into: Float64Array, start = 0): Float64Array {
    const moved = state.slice();
    for (let at = 0; at < state.length; at++) {
      const size = at < 2 ? distanceTo(state, this.node) : Math.hypot(state[at], state[at ^ 1]);
      const step = Math.max(DIFFERENCE_STEP * (size || 1), 1e-12 * Math.abs(state[at]));
      const [above, below] = [state[at] + step, state[at] - step];
      moved[at] = above;
      const higher = this.readingOf(moved);
      moved[at] = below;
      into[start + at] = this.residual(higher, this.readingOf(moved)) / (above - below);
      moved[at] = state[at];
    }
    return into;
  }

  /** Whether a target is near enough to be read. */
  reaches(state: ArrayLike<number>): boolean {
    return this.maxRange === Number.POSITIVE_INFINITY || distanceTo(state, this.node) <= this.maxRange;
  }

  /** As the sensor would give it. An angle is in [−π, π). */
  wrapped(reading: number): number {
    return this.builtIn?.wraps ? this.residual(reading, 0) : reading;
  }

  /** How far from the sensor, in the plane, a reading puts the target, if it tells only that. */
  radiusOf(reading: number): number | undefined {
    const distance = this.builtIn?.distanceAt?.((reading - this.offset) / this.scale);
    if (distance === undefined || !Number.isFinite(distance)) return undefined;
    return Math.sqrt(Math.max(0, Math.max(0, distance) ** 2 - this.node.height ** 2));
  }
}
