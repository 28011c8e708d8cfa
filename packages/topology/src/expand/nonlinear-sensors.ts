// What a file says of a range, a bearing, a signal's strength or a plug-in's sensor. All of them read one real number.
import { flawInOption } from "@dackf/algorithms";
import {
  builtInSensor,
  type ComplexMatrix,
  conjugated,
  hasScale,
  isReal,
  type NoiseMoments,
  pluginSensor,
  type Sensor,
  type Timeline,
  zeros,
} from "@dackf/estimation";
import { formatComplex } from "@dackf/formats";
import type { NodeDescription } from "@dackf/protocol";
import { fail, type Path, type Source } from "../files/source.ts";
import { LARGEST_LENGTH } from "../schema/model.ts";
import { type Placed, shaped } from "./matrix-checks.ts";
import { type Fields, inOrder, type Layer, merged, type SensorLayers } from "./sensor-layers.ts";
import { isNonlinearType } from "./sensor-types.ts";

const NOISE_SHAPE = ["U", "noncircularity", "phase"] as const;
const LINEAR_KEYS = ["H", "B", ...NOISE_SHAPE] as const;
const NONLINEAR_KEYS = ["height", "scale", "maxRange", "options"] as const;
const ONE_NUMBER = "a nonlinear sensor reads one real number";

function takes(type: string, key: keyof Fields): boolean {
  if (!isNonlinearType(type)) return LINEAR_KEYS.some((each) => each === key);
  if (key === "options") return !builtInSensor(type);
  return key === "scale" ? hasScale(type) : NONLINEAR_KEYS.some((each) => each === key);
}

/** A key under `sensors` passes by the sensors that do not take it, but one that none takes is a mistake. */
export function refuseStrayKeys(
  source: Source,
  layers: SensorLayers,
  types: readonly string[],
  ids: readonly string[],
) {
  const present = [...new Set(types)].filter((type) => type !== "none");
  for (const key of [...LINEAR_KEYS, ...NONLINEAR_KEYS]) {
    const refuse = ({ fields }: Layer, whose: string, type: string) => {
      const advice = isNonlinearType(type) ? "" : ". Give it a type, such as range";
      if (fields[key]) fail(source, fields[key].path, `${whose} of the type ${type}, which has no ${key}${advice}`);
    };
    if (!present.some((type) => takes(type, key)))
      for (const layer of layers.givenDefaults) refuse(layer, "a sensor here is", present[0]);
    types.forEach((type, node) => {
      if (type === "none" || takes(type, key)) return;
      for (const layer of layers.own[node]) refuse(layer, `the sensor of node ${ids[node]} is`, type);
    });
  }
  // Under `nodes`, a position also says where any node is drawn. Elsewhere it only moves a nonlinear sensor.
  for (const [node, own] of layers.own.entries()) {
    const moved = own.find(({ fields }) => fields.position && fields.position.path[0] !== "nodes")?.fields.position;
    if (moved && types[node] === "linear")
      fail(source, moved.path, `the sensor of node ${ids[node]} is linear, so its position changes no reading. Set H`);
  }
}

export function nonlinearTimeline(
  source: Source,
  layers: SensorLayers,
  place: number,
  { id, position: standing, type }: NodeDescription & { readonly type: string },
  stateSize: number,
): Timeline<Sensor> {
  const home = layers.homes[place] ?? ["sensors"];
  const builtIn = builtInSensor(type);
  const blind = zeros(1, stateSize);
  const given = inOrder(layers.defaults, layers.own[place]);
  return merged(given, false).map(({ at, fields }) => {
    const position =
      fields.position?.value ??
      standing ??
      fail(
        source,
        home,
        `node ${id} has no position, which its ${type} sensor needs. Give position: [x, y] under nodes, or a network with positions`,
      );
    if (position.some((part) => Math.abs(part) > LARGEST_LENGTH))
      fail(
        source,
        fields.position?.path ?? home,
        `a sensor's x and y must be within ±${LARGEST_LENGTH.toExponential()}`,
      );
    const variance =
      fields.R ?? fail(source, [...home, "R"], `node ${id} has no R. Give it for the node, or under sensors for all`);
    const R = realNumber(source, variance);
    if (!(R.re[0] > 0))
      fail(source, variance.path, `a nonlinear sensor's variance must be above 0, and this is ${R.re[0]}`);
    const offset = realNumber(source, fields.offset);
    const inDegrees =
      builtIn?.wraps && (R.re[0] > Math.PI ** 2 ? variance : Math.abs(offset.re[0]) > 2 * Math.PI && fields.offset);
    if (inDegrees)
      fail(
        source,
        inDegrees.path,
        `this is too large for the bearing of node ${id}, whose offset is in radians and whose R is in radians squared. A degree is 0.01745`,
      );
    const scale = takes(type, "scale") ? fields.scale : undefined;
    if (scale?.value === 0) fail(source, scale.path, "with a scale of 0, the sensor would read nothing of the target");
    const nonlinear = {
      type,
      ...(!builtIn && { plugin: pluginSensor(type)?.hash }),
      id,
      position,
      height: fields.height?.value ?? 0,
      scale: scale?.value ?? builtIn?.defaultScale ?? 1,
      ...(fields.maxRange && { maxRange: fields.maxRange.value }),
      ...(!builtIn && fields.options && { options: optionsOf(source, type, given, at) }),
    };
    return { from: at, value: { H: blind, B: blind, offset, R, U: R, nonlinear } };
  });
}

/** A node's own options add to those for all nodes. */
function optionsOf(source: Source, type: string, layers: readonly Layer[], step: number): Record<string, unknown> {
  const defaults = pluginSensor(type)?.sensor.options ?? {};
  const given = layers.flatMap(({ at, fields: { options } }) => (options && at <= step ? [options] : []));
  for (const { value, path } of given) {
    for (const [key, option] of Object.entries(value)) {
      const flaw = flawInOption(`the sensor ${type}`, defaults, key, option);
      if (flaw) fail(source, [...path, key], flaw);
      // A run's processes get their options as JSON, which would make it null.
      if (!isAllFinite(option)) fail(source, [...path, key], "an option's numbers must be finite");
    }
  }
  return Object.assign({}, ...given.map(({ value }) => value));
}

function isAllFinite(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  return typeof value !== "object" || value === null || Object.values(value).every(isAllFinite);
}

function realNumber(source: Source, given: Placed<ComplexMatrix> | undefined): ComplexMatrix {
  const value = shaped(source, given, 1, 1, ONE_NUMBER);
  if (given && !isReal(value))
    fail(source, given.path, `${ONE_NUMBER}, but ${formatComplex({ re: value.re[0], im: value.im[0] })} is complex`);
  return value;
}

/** The moments between two noises of which the first or the second is real, so that U follows from R. */
export function momentsWithRealNoise(
  source: Source,
  layers: readonly Layer[],
  shape: readonly [rows: number, cols: number],
  [isFirstReal, isSecondReal]: readonly boolean[],
): Timeline<NoiseMoments> {
  return merged(layers, false).map(({ at, fields }) => {
    const stray: Path | undefined = NOISE_SHAPE.map((key) => fields[key]?.path).find(Boolean);
    if (stray)
      fail(source, stray, "a nonlinear sensor's noise is real, so its variance R describes it fully. Leave this out");
    const R =
      isFirstReal && isSecondReal ? realNumber(source, fields.R) : shaped(source, fields.R, ...shape, ONE_NUMBER);
    return { from: at, value: { R, U: isSecondReal ? R : conjugated(R) } };
  });
}
