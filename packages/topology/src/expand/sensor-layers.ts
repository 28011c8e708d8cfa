import { adjoint, type ComplexMatrix, pairKey, transposed } from "@dackf/estimation";
import { plural } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/source.ts";
import type { ChangeSpec, SensorSpec } from "../schema/model.ts";
import { type Placed, type PlacedFields, placed, shaped } from "./matrix-checks.ts";
import type { NodeIndex } from "./node-index.ts";

export type Fields = PlacedFields<SensorSpec>;

/** What the file says of one noise at one step. Layers of higher rank override the others. */
export interface Layer {
  readonly at: number;
  readonly rank: number;
  readonly isChange: boolean;
  readonly fields: Fields;
}

type SensorSpecs = Placed<Pick<ChangeSpec, "at" | "sensors" | "nodes" | "correlations">>;

/** All that a file says of its sensors. What it says of all nodes or all pairs is held once. */
export class SensorLayers {
  readonly defaults: Layer[] = [];
  /** Those that the file spells out. */
  readonly givenDefaults: Layer[] = [];
  /** The default noncircularity and phase also shape the noise that nodes share, or the whole could be impossible. */
  readonly improprieties: Layer[] = [];
  readonly common: Layer[] = [];
  readonly own: Layer[][];
  /** Where each node is first listed. */
  readonly homes: Path[] = [];
  readonly pairs = new Map<number, { between: [number, number]; path: Path; layers: Layer[] }>();
  /** The components of each node's reading. */
  readonly sizes: number[];
  private ranks = 0;

  /** `parts` are the file itself and then its changes, in order of step. */
  constructor(
    private readonly source: Source,
    private readonly index: NodeIndex,
    defaultH: ComplexMatrix | undefined,
    parts: readonly SensorSpecs[],
    private readonly isNonlinear: readonly boolean[],
  ) {
    this.own = index.ids.map(() => []);
    this.sizes = index.ids.map(() => 1);
    if (defaultH) this.defaults.push(this.layer(1, { H: defaultH }, ["sensors"]));
    for (const part of parts) {
      this.addSensors(part);
      this.addCorrelations(part);
    }
  }

  private layer(at: number, given: SensorSpec, path: Path): Layer {
    const fields = placed(given, path);
    if (fields.U && fields.noncircularity) fail(this.source, fields.U.path, "give U or noncircularity, not both");
    return { at, rank: this.ranks++, isChange: path[0] === "changes", fields };
  }

  private addSensors({ value: { at, sensors, nodes }, path }: SensorSpecs): void {
    if (sensors) {
      const layer = this.layer(at, sensors, [...path, "sensors"]);
      this.defaults.push(layer);
      this.givenDefaults.push(layer);
      if (at === 1 && sensors.H)
        for (const [node, isNonlinear] of this.isNonlinear.entries())
          if (!isNonlinear) this.sizes[node] = sensors.H.rows;
      const { noncircularity, phase } = sensors;
      const impropriety = this.layer(at, { noncircularity, phase }, [...path, "sensors"]);
      if (Object.keys(impropriety.fields).length > 0) this.improprieties.push(impropriety);
      if (sensors.common) this.common.push(this.layer(at, sensors.common, [...path, "sensors", "common"]));
    }
    nodes.forEach((given, place) => {
      const node = this.index.find(given.id, [...path, "nodes", place, "id"]);
      if (at === 1 && given.H) this.sizes[node] = given.H.rows;
      this.homes[node] ??= [...path, "nodes", place];
      this.own[node].push(this.layer(at, given, [...path, "nodes", place]));
    });
  }

  private addCorrelations({ value: { at, correlations }, path }: SensorSpecs): void {
    const { source } = this;
    const seen = new Set<number>();
    correlations.forEach((given, place) => {
      const here = [...path, "correlations", place];
      const between = this.index.findPair(given.between, [...here, "between"]);
      const key = pairKey(...between);
      if (seen.has(key))
        fail(
          source,
          [...here, "between"],
          "this pair is given twice. Give it once, since the correlation in the other order follows from it",
        );
      seen.add(key);
      const pair = this.pairs.get(key) ?? { between, path: here, layers: [] };
      this.pairs.set(key, pair);
      const [rows, cols] = between.map((node) => this.sizes[node]);
      const layer = this.layer(at, given, here);
      for (const moment of [layer.fields.R, layer.fields.U])
        shaped(source, moment, rows, cols, `the two sensors have ${rows} and ${plural(cols, "component")}`);
      pair.layers.push(pair.between[0] === between[0] ? layer : { ...layer, fields: reversed(layer.fields) });
    });
  }
}

function reversed({ R, U, ...rest }: Fields): Fields {
  return {
    ...rest,
    ...(R && { R: { ...R, value: adjoint(R.value) } }),
    ...(U && { U: { ...U, value: transposed(U.value) } }),
  };
}

export function inOrder(shared: readonly Layer[], own: readonly Layer[]): Layer[] {
  return shared.concat(own).sort((a, b) => a.rank - b.rank);
}

/** One layer for each step at which something changes, holding all that is in force from then on. A real U follows a new R. */
export function merged(layers: readonly Layer[], isReal: boolean): Pick<Layer, "at" | "fields">[] {
  const result: Pick<Layer, "at" | "fields">[] = [{ at: 1, fields: {} }];
  for (const { at, fields } of layers) {
    const last = result[result.length - 1];
    const kept = {
      ...last.fields,
      ...((fields.noncircularity || (isReal && fields.R)) && { U: undefined }),
      ...fields,
    };
    result[last.at === at ? result.length - 1 : result.length] = { at, fields: kept };
  }
  return result;
}
