import { builtInSensor, type Recording, range, readingOffsets, type System } from "@dackf/estimation";
import type { TopologySpec } from "../schema/topology.ts";

export function isAngle(system: System, node: number): boolean {
  return builtInSensor(system.sensors[node][0].value.nonlinear?.type ?? "")?.wraps === true;
}

/** The recording with its bearings in radians from the x axis, if `angleUnit` or `convention` says that they are not. */
export function withPlainBearings(
  system: System,
  recording: Recording,
  given: TopologySpec["observations"],
): Recording {
  const offsets = readingOffsets(system);
  const rows = range(system.sensors.length).flatMap((node) => (isAngle(system, node) ? [offsets[node]] : []));
  if (rows.length === 0 || !given || given.angle || !(given.angleUnit || given.convention)) return recording;
  const unit = given.angleUnit === "radians" ? 1 : Math.PI / 180;
  const north = { mathematical: undefined, compass: Math.PI / 2, "wind-from": -Math.PI / 2 }[
    given.convention ?? "mathematical"
  ];
  return {
    ...recording,
    readingsAt(step) {
      const readings = recording.readingsAt(step);
      for (const row of rows) readings[row] = north === undefined ? unit * readings[row] : north - unit * readings[row];
      return readings;
    },
  };
}
