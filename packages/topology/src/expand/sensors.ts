import type { ComplexMatrix, Correlation, NoiseMoments, Sensor, System, Timeline } from "@dackf/estimation";
import { constant, zeros } from "@dackf/estimation";
import { plural } from "@dackf/formats";
import type { NodeDescription } from "@dackf/protocol";
import { fail, type Path, type Source } from "../files/source.ts";
import { LIMITS } from "../limits.ts";
import type { ChangeSpec } from "../schema/model.ts";
import type { TopologySpec } from "../schema/topology.ts";
import type { ExpandedModel, Origin } from "./dynamics.ts";
import { checkedMoments, type Placed, pseudocovarianceOf, shaped } from "./matrix-checks.ts";
import type { NodeIndex } from "./node-index.ts";
import { momentsWithRealNoise, nonlinearTimeline, refuseStrayKeys } from "./nonlinear-sensors.ts";
import { realPseudocovariance } from "./real-signals.ts";
import { type Fields, inOrder, type Layer, merged, SensorLayers } from "./sensor-layers.ts";
import { isNonlinearType, typesOf } from "./sensor-types.ts";
import type { Shape, SystemBudget } from "./size-checks.ts";

export interface ExpandedSensors extends Pick<System, "sensors" | "correlations" | "common"> {
  /** Where each correlation is first given. */
  readonly correlationPaths: readonly Path[];
}

/** Turns `sensors`, `nodes`, `correlations` and their `changes` into a timeline for each. */
export function expandSensors(
  source: Source,
  spec: TopologySpec,
  model: ExpandedModel,
  { index, nodes }: { readonly index: NodeIndex; readonly nodes: readonly NodeDescription[] },
  changes: readonly Placed<ChangeSpec>[],
  budget: SystemBudget,
): ExpandedSensors {
  const stateSize = model.initial.mean.rows;
  const origin = { source, isReal: spec.real === true };
  const types = typesOf(source, spec, index);
  const isNonlinear = types.map(isNonlinearType);
  const parts = [{ value: { ...spec, at: 1 }, path: [] }, ...changes];
  const layers = new SensorLayers(source, index, model.defaultH, parts, isNonlinear);
  refuseStrayKeys(source, layers, types, index.ids);
  const { defaults, own, homes, improprieties, sizes } = layers;
  const hasSensor = types.map((type) => type !== "none");
  const pairs = [...layers.pairs.values()].filter(({ between }) => between.every((node) => hasSensor[node]));
  spendOn(budget, layers, stateSize);

  const timelineOf = (node: number) =>
    sensorTimeline(origin, inOrder(defaults, own[node]), stateSize, index.ids[node], homes[node] ?? ["sensors"]);
  const none = noSensor(stateSize);
  let shared: Timeline<Sensor> | undefined;
  const sensors = own.map((given, node) => {
    if (!hasSensor[node]) return none;
    if (isNonlinear[node])
      return nonlinearTimeline(source, layers, node, { ...nodes[node], type: types[node] }, stateSize);
    if (given.length > 0) return timelineOf(node);
    shared ??= timelineOf(node);
    return shared;
  });
  const correlations = pairs.map(({ between, layers: given }): Correlation => {
    const [shape, areReal] = [
      [sizes[between[0]], sizes[between[1]]] as const,
      between.map((node) => isNonlinear[node]),
    ];
    if (areReal.includes(true)) return { between, moments: momentsWithRealNoise(source, given, shape, areReal) };
    const timeline = merged(inOrder(improprieties, given), origin.isReal).map(({ at, fields }) => ({
      from: at,
      value: moments(origin, fields, ...shape, "those are the sizes of the two sensors"),
    }));
    return { between, moments: timeline };
  });
  const common = commonTimeline(origin, layers, sensors, index);
  return { sensors, correlations, ...(common && { common }), correlationPaths: pairs.map(({ path }) => path) };
}

function noSensor(stateSize: number): Timeline<Sensor> {
  const [view, noise] = [zeros(0, stateSize), zeros(0, 0)];
  return constant({ H: view, B: view, offset: zeros(0, 1), R: noise, U: noise });
}

function spendOn(budget: SystemBudget, layers: SensorLayers, stateSize: number): void {
  const changesIn = (list: readonly Layer[]) => list.filter(({ isChange }) => isChange).length;
  const [ofDefaults, ofImpropriety] = [layers.defaults, layers.improprieties].map(changesIn);
  // A sensor that is too large has a refusal of its own.
  const sizes = layers.sizes.map((size) => Math.min(size, LIMITS.sensorSize));
  const noise = (a: number, b = a) => new Array<Shape>(2).fill([sizes[a], sizes[b]]);
  sizes.forEach((size, node) => {
    const view: Shape = [size, stateSize];
    budget.spend(["sensors"], ofDefaults + changesIn(layers.own[node]), [view, view, [size, 1], ...noise(node)]);
  });
  for (const pair of layers.pairs.values())
    budget.spend(["correlations"], ofImpropriety + changesIn(pair.layers), noise(...pair.between));
  if (layers.common.length > 0) budget.spend(["sensors"], ofImpropriety + changesIn(layers.common), noise(0));
}

function moments({ source, isReal }: Origin, fields: Fields, rows: number, cols: number, reason: string): NoiseMoments {
  const R = shaped(source, fields.R, rows, cols, reason);
  if (isReal) return { R, U: realPseudocovariance(source, R, fields.U, reason) };
  if (fields.U && fields.phase?.path[0] === "assumed" && fields.U.path[0] !== "assumed")
    fail(
      source,
      fields.phase.path,
      "the file gives the pseudocovariance U itself, which a phase does not change. Assume another U, or a noncircularity too",
    );
  const U = fields.U
    ? shaped(source, fields.U, rows, cols, reason)
    : pseudocovarianceOf(R, fields.noncircularity?.value, fields.phase?.value);
  return { R, U };
}

function ownMoments(origin: Origin, fields: Fields, size: number, reason: string, home: Path): NoiseMoments {
  const { R, U } = moments(origin, fields, size, size, reason);
  const path = fields.R?.path ?? home;
  return checkedMoments(
    origin.source,
    { value: R, path },
    { value: U, path: (fields.U ?? fields.noncircularity)?.path ?? path },
  );
}

function sensorTimeline(
  origin: Origin,
  layers: readonly Layer[],
  stateSize: number,
  id: string,
  home: Path,
): Timeline<Sensor> {
  const { source, isReal } = origin;
  let size: number | undefined;
  return merged(layers, isReal).map(({ at, fields }) => {
    const required = (key: "H" | "R"): Placed<ComplexMatrix> =>
      fields[key] ??
      fail(source, [...home, key], `node ${id} has no ${key}. Give it for the node, or under sensors for all`);
    const H = required("H");
    const R = required("R");
    if (H.value.cols !== stateSize && H.value.rows === stateSize && H.value.cols === R.value.rows)
      shaped(
        source,
        H,
        R.value.rows,
        stateSize,
        "it has a row for each row of R and a column for each component of the state. Transpose it",
      );
    size ??= H.value.rows;
    if (size > LIMITS.sensorSize)
      fail(source, H.path, `the sensor has ${size} components, and the limit is ${LIMITS.sensorSize}`);
    const reason = `node ${id} reads ${plural(size, "component")}`;
    const both = `${reason} and the state has ${stateSize}`;
    return {
      from: at,
      value: {
        H: shaped(source, H, size, stateSize, both),
        B: shaped(source, fields.B, size, stateSize, both),
        offset: shaped(source, fields.offset, size, 1, reason),
        ...ownMoments(origin, fields, size, reason, home),
      },
    };
  });
}

function commonTimeline(
  origin: Origin,
  { improprieties, common: own }: SensorLayers,
  sensors: System["sensors"],
  index: NodeIndex,
): Timeline<NoiseMoments> | undefined {
  const layers = inOrder(improprieties, own);
  const given = layers.map(({ fields }) => fields.R ?? fields.U).find(Boolean);
  if (!given) return undefined;
  const sizes = sensors.map((sensor) => sensor[0].value.H.rows);
  const first = sizes.findIndex((each) => each > 0);
  const size = sizes[first];
  const odd = sizes.findIndex((each) => each > 0 && each !== size);
  if (odd >= 0) {
    fail(
      origin.source,
      given.path,
      `common noise needs sensors of one size, but nodes ${index.ids[first]} and ${index.ids[odd]} differ. Use correlations`,
    );
  }
  const reason = `every sensor reads ${plural(size, "component")}`;
  if (sensors.some(([{ value }]) => value.nonlinear)) {
    const timeline = momentsWithRealNoise(origin.source, own, [1, 1], [true, true]);
    if (timeline.some(({ value }) => value.R.re[0] < 0))
      fail(origin.source, given.path, "a variance cannot be negative");
    return timeline;
  }
  return merged(layers, origin.isReal).map(({ at, fields }) => ({
    from: at,
    value: ownMoments(origin, fields, size, reason, given.path),
  }));
}
