import { type ComplexMatrix, fromBlocks } from "../algebra/complex-matrix.ts";
import type { Nonlinearity } from "../sensors/response.ts";

/** A value that may change with time. The entries are in order, and the first is from step 1. */
export type Timeline<T> = readonly { readonly from: number; readonly value: T }[];

/** The state at step 0. */
export interface Prior {
  readonly mean: ComplexMatrix;
  readonly covariance: ComplexMatrix;
  readonly pseudocovariance: ComplexMatrix;
}

/** x = F x + A x* + input + w, where w has covariance Q and pseudocovariance P. */
export interface Dynamics {
  readonly F: ComplexMatrix;
  readonly A: ComplexMatrix;
  readonly input: ComplexMatrix;
  readonly Q: ComplexMatrix;
  readonly P: ComplexMatrix;
}

/** R = E{a bᴴ} and U = E{a bᵀ}, of one noise with itself or with another. */
export interface NoiseMoments {
  readonly R: ComplexMatrix;
  readonly U: ComplexMatrix;
}

/** y = H x + B x* + offset + v. Its number of rows never changes, and is 0 for a node with no sensor. */
export interface Sensor extends NoiseMoments {
  readonly H: ComplexMatrix;
  readonly B: ComplexMatrix;
  readonly offset: ComplexMatrix;
  /** A sensor that has this has it at every step, and its H and B are zero. */
  readonly nonlinear?: Nonlinearity;
}

export interface Correlation {
  /** Two indices into `sensors`. Each pair appears once, in either order. */
  readonly between: readonly [number, number];
  readonly moments: Timeline<NoiseMoments>;
}

/** A model whose readings come from code of its own, and not from H and the state. Only algorithms written for it can run on it. */
export interface OwnModel {
  readonly type: string;
  /** What its algorithms are told. */
  readonly constants: Readonly<Record<string, number>>;
  /** What happens in its simulated world, as plain data. No filter is told. */
  readonly script?: unknown;
}

/** A widely linear system and its sensors: a whole network's, or one neighbourhood's. */
export interface System {
  readonly initial: Prior;
  /** How the truth at step 0 is spread about the prior's mean, if the prior is too vague to draw from. No filter is told. */
  readonly trueStart?: NoiseMoments;
  /** Under nonlinear sensors: the prior says nothing, so a filter must search for the target before it can track it. */
  readonly isVague?: true;
  /** Its sensors then have a zero H, and give only their offset and noise. */
  readonly own?: OwnModel;
  readonly dynamics: Timeline<Dynamics>;
  readonly sensors: readonly Timeline<Sensor>[];
  readonly correlations: readonly Correlation[];
  /** One more noise, added to every sensor's reading. All sensors then have its size. */
  readonly common?: Timeline<NoiseMoments>;
}

export function constant<T>(value: T): Timeline<T> {
  return [{ from: 1, value }];
}

export function entryIndexAt(timeline: Timeline<unknown>, step: number): number {
  let low = 0;
  let high = timeline.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (timeline[middle].from <= step) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function valueAt<T>(timeline: Timeline<T>, step: number): T {
  return timeline[entryIndexAt(timeline, step)].value;
}

/** The steps, in order, at which any of the timelines takes a new value. The first is 1. */
export function changeSteps(timelines: readonly Timeline<unknown>[]): number[] {
  const steps = new Set([1]);
  for (const timeline of timelines) for (const { from } of timeline) steps.add(from);
  return [...steps].sort((a, b) => a - b);
}

/** Every timeline that bears on the readings. */
export function sensingTimelines(system: System): Timeline<unknown>[] {
  return [...system.sensors, ...system.correlations.map(({ moments }) => moments), system.common ?? []];
}

/** A function of the step that calls `compute` only when one of the timelines has changed since the last call. */
export function perChange<T>(
  timelines: readonly Timeline<unknown>[],
  compute: (step: number) => T,
): (step: number) => T {
  let last: { from: number; until: number; value: T } | undefined;
  return (step) => {
    if (!last || step < last.from || step >= last.until) {
      const span = unchangedSpan(timelines, step);
      last = { ...span, value: compute(span.from) };
    }
    return last.value;
  };
}

/** The last change up to `step`, and the first after it. */
function unchangedSpan(timelines: readonly Timeline<unknown>[], step: number): { from: number; until: number } {
  let from = 1;
  let until = Number.POSITIVE_INFINITY;
  for (const timeline of timelines) {
    const entry = entryIndexAt(timeline, step);
    from = Math.max(from, timeline[entry]?.from ?? from);
    until = Math.min(until, timeline[entry + 1]?.from ?? until);
  }
  return { from, until };
}

/** The number of complex components in the state. */
export function stateSize(system: System): number {
  return system.initial.mean.rows;
}

/** The number of complex components in a sensor's reading. */
export function sensorSize(system: System, sensor: number): number {
  return system.sensors[sensor][0].value.H.rows;
}

export function isNonlinear(system: System, sensor: number): boolean {
  return system.sensors[sensor][0].value.nonlinear !== undefined;
}

export function hasNonlinearSensors(system: System): boolean {
  return system.sensors.some((_, sensor) => isNonlinear(system, sensor));
}

/** Where the nonlinear sensors stand: their centre, and their distance from it as a root mean square. */
export function fieldOf(system: System): { readonly centre: readonly number[]; readonly radius: number } {
  const places = system.sensors.flatMap(([{ value }]) => (value.nonlinear ? [value.nonlinear.position] : []));
  const meanOf = (of: (place: readonly number[]) => number) =>
    places.reduce((sum, each) => sum + of(each), 0) / places.length;
  const centre = [0, 1].map((axis) => places[0][axis] + meanOf((place) => place[axis] - places[0][axis]));
  return { centre, radius: Math.sqrt(meanOf(([x, y]) => (x - centre[0]) ** 2 + (y - centre[1]) ** 2)) };
}

/** Where each sensor's reading starts among all readings in the real dual. One more entry gives the total length. */
export function readingOffsets(system: System): number[] {
  const offsets = [0];
  for (let sensor = 0; sensor < system.sensors.length; sensor++) {
    offsets.push(offsets[sensor] + 2 * sensorSize(system, sensor));
  }
  return offsets;
}

/** One of the matrices of every sensor at a step, one above another. */
export function stackedAt({ sensors }: System, step: number, key: "H" | "B" | "offset"): ComplexMatrix {
  return fromBlocks(sensors.map((sensor) => [valueAt(sensor, step)[key]]));
}

/** Returns a function that keeps only the given sensors, in the given order, and only what a filter may know. */
export function subsystems(system: System): (members: readonly number[]) => System {
  const byFirstSensor = system.sensors.map((): Correlation[] => []);
  for (const correlation of system.correlations) byFirstSensor[correlation.between[0]].push(correlation);
  const { trueStart: _, own, ...rest } = system;
  const known = { ...rest, ...(own && { own: { type: own.type, constants: own.constants } }) };
  return (members) => {
    const places = new Map(members.map((sensor, place) => [sensor, place]));
    const correlations: Correlation[] = [];
    members.forEach((sensor, place) => {
      for (const { between, moments } of byFirstSensor[sensor]) {
        const other = places.get(between[1]);
        if (other !== undefined) correlations.push({ between: [place, other], moments });
      }
    });
    return { ...known, sensors: members.map((sensor) => system.sensors[sensor]), correlations };
  };
}

function withTimelines(system: System, change: <T>(timeline: Timeline<T>) => Timeline<T>): System {
  return {
    initial: system.initial,
    dynamics: change(system.dynamics),
    sensors: system.sensors.map(change),
    correlations: system.correlations.map(({ between, moments }) => ({ between, moments: change(moments) })),
    ...(system.common && { common: change(system.common) }),
    ...(system.trueStart && { trueStart: system.trueStart }),
    ...(system.own && { own: system.own }),
    ...(system.isVague && { isVague: true }),
  };
}

/** The system without the changes that come after `lastStep`. */
export function untilStep(system: System, lastStep: number): System {
  return withTimelines(system, (timeline) =>
    timeline[timeline.length - 1].from > lastStep ? timeline.filter(({ from }) => from <= lastStep) : timeline,
  );
}

/** A system that is always as this one is at `step`. */
export function frozenAt(system: System, step: number): System {
  return withTimelines(system, (timeline) => constant(valueAt(timeline, step)));
}
