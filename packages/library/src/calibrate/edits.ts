// What a calibration changes in the user's file.
import { isAbsolute, resolve } from "node:path";
import type { SensorCalibration } from "@dackf/analysis";
import { hasScale, range, type Sensor } from "@dackf/estimation";
import type { TopologyEditor } from "@dackf/topology";
import { pathFrom, type SpeltMatrix, speltMatrix } from "../topology-values.ts";

/** Enough for a covariance that is nearly singular. Offsets and scales come rounded to suit their noise. */
const NOISE_DIGITS = 6;
const ALL_DIGITS = 17;
const FILE_KEYS = [["observations", "file"], ["truth", "file"], ["network", "file"], ["$schema"]];

export interface SensorValues {
  readonly offset: SpeltMatrix;
  readonly scale?: number;
  readonly R: SpeltMatrix;
  readonly U?: SpeltMatrix;
}

/** Those that a sensor of its type has. */
export function valuesOf({ offset, nonlinear, R, U }: Sensor): SensorValues {
  return {
    offset: speltMatrix(offset, true, ALL_DIGITS),
    ...(nonlinear && hasScale(nonlinear.type) && { scale: nonlinear.scale }),
    R: speltMatrix(R, false, NOISE_DIGITS),
    ...(!nonlinear && { U: speltMatrix(U, false, NOISE_DIGITS) }),
  };
}

/** Makes the paths of a file in `from` hold in `to`. */
export function movePaths(editor: TopologyEditor, from: string, to: string): void {
  if (resolve(from) === resolve(to)) return;
  const isRelative = (path: string) => !isAbsolute(path) && !/^\w+:\/\//.test(path);
  const byNode = editor.keysAt(FILE_KEYS[0]).map((id) => [...FILE_KEYS[0], id]);
  for (const key of [...FILE_KEYS, ...byNode]) {
    const paths = editor.textsAt(key);
    const moved = paths.map((path) => (isRelative(path) ? pathFrom(to, path.replaceAll("\\", "/"), from) : path));
    if (paths.some(isRelative)) editor.set(key, moved.length === 1 ? moved[0] : moved);
  }
}

/** Puts each fitted sensor's values in its entry under `nodes`, and adds the entries that the file lacks. */
export function writeSensors(
  editor: TopologyEditor,
  ids: readonly string[],
  calibrations: readonly SensorCalibration[],
): void {
  const listed = range(editor.lengthAt(["nodes"])).map((at) => editor.textsAt(["nodes", at, "id"])[0].normalize());
  const isReal = editor.textsAt(["real"])[0]?.toLowerCase() === "true";
  calibrations.forEach(({ fit, noiseClash }, node) => {
    if (!fit) return;
    const id = ids[node];
    if (!listed.includes(id)) editor.set(["nodes", listed.push(id) - 1], { id });
    const keyOf = (key: string) => ["nodes", listed.indexOf(id), key];
    const { offset, scale, R, U } = valuesOf(fit.sensor);
    editor.set(keyOf("offset"), offset);
    if (fit.isScaleFitted) editor.set(keyOf("scale"), scale);
    if (noiseClash) return;
    editor.set(keyOf("R"), R);
    if (U === undefined) return;
    for (const key of ["noncircularity", "phase"]) editor.delete(keyOf(key));
    if (isReal) editor.delete(keyOf("U"));
    else editor.set(keyOf("U"), U);
  });
  editor.unfold(["nodes"]);
}
