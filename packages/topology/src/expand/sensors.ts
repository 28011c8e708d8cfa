import {
  adjoint,
  type ComplexMatrix,
  type Correlation,
  type NoiseMoments,
  type Sensor,
  type System,
  type Timeline,
  transposed,
} from "@dackf/estimation";
import { fail, type Path, type Source } from "../files/document.ts";
import { LIMITS } from "../limits.ts";
import type { ChangeSpec, SensorSpec } from "../schema/model.ts";
import type { TopologySpec } from "../schema/topology.ts";
import type { ExpandedModel } from "./dynamics.ts";
import {
  checkMoments,
  type Placed,
  type PlacedFields,
  placed,
  plural,
  pseudocovarianceOf,
  shaped,
} from "./matrix-checks.ts";
import { type NodeIndex, pairKey } from "./node-index.ts";

type Fields = PlacedFields<SensorSpec>;

/** What the file says of one noise at one step. Later layers override earlier ones. */
interface Layer {
  readonly at: number;
  readonly fields: Fields;
}

export interface ExpandedSensors extends Pick<System, "sensors" | "correlations" | "common"> {
  /** Where each correlation is first given. */
  readonly correlationPaths: readonly Path[];
}

/** Turns `sensors`, `nodes`, `correlations` and their `changes` into a timeline for each. */
export function expandSensors(
  source: Source,
  spec: TopologySpec,
  model: ExpandedModel,
  index: NodeIndex,
  changes: readonly Placed<ChangeSpec>[],
): ExpandedSensors {
  const stateSize = model.initial.mean.rows;
  const own = index.ids.map((): Layer[] => []);
  const homes: Path[] = [];
  const pairs = new Map<number, { between: [number, number]; path: Path; layers: Layer[] }>();
  const commonLayers: Layer[] = [];
  // The default noncircularity and phase also shape the noise that nodes share, or the whole could be impossible.
  const improprieties: Layer[] = [];
  const layer = (at: number, given: SensorSpec, path: Path) => ({
    at,
    fields: checkedFields(source, placed(given, path)),
  });

  if (model.defaultH) for (const layers of own) layers.push(layer(1, { H: model.defaultH }, ["sensors"]));
  for (const { value: part, path } of [{ value: { ...spec, at: 1 }, path: [] }, ...changes]) {
    const { at, sensors } = part;
    if (sensors) {
      const defaults = layer(at, sensors, [...path, "sensors"]);
      for (const layers of own) layers.push(defaults);
      const { noncircularity, phase } = sensors;
      const impropriety = layer(at, { noncircularity, phase }, [...path, "sensors"]);
      if (Object.keys(impropriety.fields).length > 0) {
        improprieties.push(impropriety);
        for (const layers of [commonLayers, ...[...pairs.values()].map((pair) => pair.layers)])
          layers.push(impropriety);
      }
      if (sensors.common) commonLayers.push(layer(at, sensors.common, [...path, "sensors", "common"]));
    }
    part.nodes.forEach((given, place) => {
      const node = index.find(given.id, [...path, "nodes", place, "id"]);
      homes[node] ??= [...path, "nodes", place];
      own[node].push(layer(at, given, [...path, "nodes", place]));
    });
    const seen = new Set<number>();
    part.correlations.forEach((given, place) => {
      const here = [...path, "correlations", place];
      const between = index.findPair(given.between, [...here, "between"]);
      const key = pairKey(...between);
      if (seen.has(key))
        fail(source, [...here, "between"], "this pair is given twice. Give it once: its other order follows");
      seen.add(key);
      const pair = pairs.get(key) ?? { between, path: here, layers: [...improprieties] };
      pairs.set(key, pair);
      const sizes = between.map(
        (node) => merged(own[node].filter((one) => one.at === 1))[0]?.fields.H?.value.rows ?? 1,
      );
      const { fields } = layer(at, given, here);
      for (const moment of [fields.R, fields.U])
        shaped(
          source,
          moment,
          sizes[0],
          sizes[1],
          `the two sensors have ${sizes[0]} and ${plural(sizes[1], "component")}`,
        );
      pair.layers.push({ at, fields: pair.between[0] === between[0] ? fields : reversed(fields) });
    });
  }

  const sensors = own.map((layers, node) =>
    sensorTimeline(source, layers, stateSize, index.ids[node], homes[node] ?? ["sensors"]),
  );
  const sizeOf = (node: number) => sensors[node][0].value.H.rows;
  const correlations = [...pairs.values()].map(
    ({ between, layers }): Correlation => ({
      between,
      moments: merged(layers).map(({ at, fields }) => ({
        from: at,
        value: moments(source, fields, sizeOf(between[0]), sizeOf(between[1]), "of the two sensors' sizes"),
      })),
    }),
  );
  const common = commonTimeline(source, commonLayers, sensors, index);
  return {
    sensors,
    correlations,
    ...(common && { common }),
    correlationPaths: [...pairs.values()].map(({ path }) => path),
  };
}

function checkedFields(source: Source, fields: Fields): Fields {
  if (fields.U && fields.noncircularity) fail(source, fields.U.path, "give U or noncircularity, not both");
  return fields;
}

function reversed({ R, U, ...rest }: Fields): Fields {
  return {
    ...rest,
    ...(R && { R: { ...R, value: adjoint(R.value) } }),
    ...(U && { U: { ...U, value: transposed(U.value) } }),
  };
}

/** One layer for each step at which something changes, holding all that is in force from then on. */
function merged(layers: readonly Layer[]): Layer[] {
  const result: Layer[] = [{ at: 1, fields: {} }];
  for (const { at, fields } of layers) {
    const last = result[result.length - 1];
    const kept = { ...last.fields, ...(fields.noncircularity && { U: undefined }), ...fields };
    result[last.at === at ? result.length - 1 : result.length] = { at, fields: kept };
  }
  return result;
}

function moments(source: Source, fields: Fields, rows: number, cols: number, reason: string): NoiseMoments {
  const R = shaped(source, fields.R, rows, cols, reason);
  const U = fields.U
    ? shaped(source, fields.U, rows, cols, reason)
    : pseudocovarianceOf(R, fields.noncircularity?.value, fields.phase?.value);
  return { R, U };
}

function ownMoments(source: Source, fields: Fields, size: number, reason: string, home: Path): NoiseMoments {
  const { R, U } = moments(source, fields, size, size, reason);
  const path = fields.R?.path ?? home;
  checkMoments(source, { value: R, path }, { value: U, path: (fields.U ?? fields.noncircularity)?.path ?? path });
  return { R, U };
}

function sensorTimeline(
  source: Source,
  layers: readonly Layer[],
  stateSize: number,
  id: string,
  home: Path,
): Timeline<Sensor> {
  let size: number | undefined;
  return merged(layers).map(({ at, fields }) => {
    const required = (key: "H" | "R"): Placed<ComplexMatrix> =>
      fields[key] ??
      fail(source, [...home, key], `node ${id} has no ${key}. Give it for the node, or under sensors for all`);
    const H = required("H");
    required("R");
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
        ...ownMoments(source, fields, size, reason, home),
      },
    };
  });
}

function commonTimeline(
  source: Source,
  layers: readonly Layer[],
  sensors: System["sensors"],
  index: NodeIndex,
): Timeline<NoiseMoments> | undefined {
  const given = layers.map(({ fields }) => fields.R ?? fields.U).find(Boolean);
  if (!given) return undefined;
  const size = sensors[0][0].value.H.rows;
  const odd = sensors.findIndex((sensor) => sensor[0].value.H.rows !== size);
  if (odd >= 0) {
    fail(
      source,
      given.path,
      `common noise needs sensors of one size, but nodes ${index.ids[0]} and ${index.ids[odd]} differ. Use correlations`,
    );
  }
  const reason = `every sensor reads ${plural(size, "component")}`;
  return merged(layers).map(({ at, fields }) => ({
    from: at,
    value: ownMoments(source, fields, size, reason, given.path),
  }));
}
