import { type Doubt, type Fit, type FitOptions, fitModel } from "@dackf/analysis";
import {
  correlatedGroups,
  entryOf,
  factorOwnNoise,
  InputError,
  type Link,
  range,
  type System,
  subsystems,
  valueAt,
} from "@dackf/estimation";
import { type Graph, plural, unknownNode } from "@dackf/formats";
import { baseGraph, checked, graphFileSchema, LoadContext, observationsSchema, type Source } from "@dackf/topology";
import { pathFrom } from "../topology-values.ts";
import { type NodeChoice, readChosenNodes } from "./choose-nodes.ts";
import { describeChange, describeDoubts, reasonToWithhold, type Spell } from "./doubt-text.ts";
import { topologyText } from "./topology-text.ts";

export { columnSplitterFor } from "./choose-nodes.ts";
export type { Spell };

export interface FitRequest extends Omit<FitOptions, "onChecked">, NodeChoice {
  /** As in a topology file. Paths are relative to the working directory. */
  readonly observations: { readonly file: string | readonly string[] };
  /** Default: every node is linked to every other. */
  readonly network?: { readonly file: string };
  /** The readings' unit, for figures. */
  readonly unit?: string;
  /** Where the topology will stand, since its paths are relative to that. */
  readonly folder: string;
  /** Gets what was read, and then any warnings, before the long work begins. */
  onRead?(notes: readonly string[], warnings: readonly string[]): void;
  /** Gets each warning about whether the readings suit a fit, as soon as it is known. */
  onDoubt?(warning: string): void;
  readonly spell: Spell;
}

export interface SensorNoise {
  readonly id: string;
  readonly component: number;
  readonly variance: number;
  readonly noncircularity: number;
  /** Of the pseudovariance, in radians. */
  readonly phase: number;
}

export interface FittedTopology extends Omit<Fit, "system" | "changesAt"> {
  /** A topology file that plays the recording. */
  readonly text: string;
  readonly steps: number;
  readonly sensors: readonly SensorNoise[];
  /** The nodes with too few readings, or with readings that never vary. */
  readonly leftOut: readonly string[];
  /** Why the gains are absent, if the readings are in doubt. */
  readonly adviceWithheld?: string;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Makes a topology from recordings. `source` names the settings in messages. */
export async function fitRecordings(request: FitRequest, source: Source): Promise<FittedTopology> {
  const spec = checked(observationsSchema, request.observations, source);
  const graphContext = new LoadContext(source, ".");
  const drawn = request.network && (await baseGraph(graphContext, checked(graphFileSchema, request.network, source)));
  const { recording, ids, sizes, context, isPart, skipped, leftOut } = await readChosenNodes(spec, request, source);
  const odd = sizes.findIndex((size) => size !== sizes[0]);
  if (odd >= 0)
    refuse(
      `a fit needs sensors of one size, but nodes ${ids[0]} and ${ids[odd]} have ${sizes[0]} and ${sizes[odd]} components`,
    );
  const graph = drawn ? restricted(drawn, ids, context) : undefined;
  const notes = [...graphContext.notes, ...context.notes];
  const warnings = [...graphContext.warnings, ...context.warnings];
  request.onRead?.(notes, [...warnings]);

  const { spell } = request;
  const warn = (warning: string) => {
    warnings.push(warning);
    request.onDoubt?.(warning);
  };
  let doubts: readonly Doubt[] = [];
  const { system, changesAt, gainFromWidelyLinear, gainFromCorrelation, ...fit } = fitModel(recording, ids, sizes[0], {
    ...request,
    onChecked(found) {
      doubts = found;
      describeDoubts(doubts, { ids, size: sizes[0], skip: skipped, spell }).forEach(warn);
    },
  });
  if (changesAt) warn(describeChange(changesAt, fit.trainSteps, spell));
  const adviceWithheld = reasonToWithhold(doubts, changesAt !== undefined);
  const signal = fit.isTiedToMean ? "mean reading" : `reading of node ${ids[0]}`;
  const components = range(request.order * sizes[0]).map((at) => {
    const lag = Math.floor(at / sizes[0]);
    return {
      name: [signal, sizes[0] > 1 && `component ${(at % sizes[0]) + 1}`, lag > 0 && `lag ${lag}`]
        .filter(Boolean)
        .join(", "),
      unit: request.unit,
    };
  });
  const paths = spec.file.map((path) => pathFrom(request.folder, path));
  const text = topologyText(
    {
      comment: `Fitted by dackf to the first ${fit.trainSteps} of ${recording.steps} steps.\nThe state is the ${signal}, without its noise.`,
      system,
      isReal: fit.isReal,
      components,
      graph: graph ?? {
        nodes: ids.map((id) => ({ id })),
        links: ids.flatMap((_, a) => range(ids.length - a - 1).map((gap): Link => [a, a + 1 + gap])),
      },
      observations: {
        ...request.observations,
        ...(isPart && { otherNodes: "skip" }),
        file: paths.length === 1 ? paths[0] : paths,
      },
    },
    digitsFor(system),
  );
  return {
    ...fit,
    ...(adviceWithheld ? { adviceWithheld } : { gainFromWidelyLinear, gainFromCorrelation }),
    text,
    steps: recording.steps,
    sensors: sensorNoises(system, ids),
    leftOut,
    notes,
    warnings,
  };
}

function refuse(message: string): never {
  throw new InputError(message);
}

/** The graph among the nodes that were recorded, in the recording's order. */
function restricted({ nodes, links }: Graph, ids: readonly string[], { note }: LoadContext): Graph {
  const all = nodes.map(({ id }) => id);
  const places = ids.map((id) =>
    all.includes(id) ? all.indexOf(id) : refuse(`in the network's file, ${unknownNode(id, all)}`),
  );
  const kept = links.map((link) => link.map((node) => places.indexOf(node))).filter((link) => !link.includes(-1));
  if (nodes.length > ids.length)
    note(
      `of the network, kept the ${plural(ids.length, "node")} with readings, and the ${plural(kept.length, "link")} among them`,
    );
  return {
    nodes: places.map((node) => nodes[node]),
    links: kept.map(([a, b]): Link => [Math.min(a, b), Math.max(a, b)]).sort((a, b) => a[0] - b[0] || a[1] - b[1]),
  };
}

/** Few enough to read, but enough that rounding shifts no reading, and leaves every covariance a covariance. */
function digitsFor(system: System): number {
  const size = ({ re, im }: { re: readonly number[]; im: readonly number[] }) => Math.hypot(...re, ...im);
  const { Q, P } = valueAt(system.dynamics, 1);
  const sensors = system.sensors.map((sensor) => valueAt(sensor, 1));
  const leastDeviation = Math.sqrt(Math.min(size(Q), ...sensors.map(({ R }) => size(R))));
  const largest = Math.max(size(system.initial.mean), ...sensors.map(({ offset }) => size(offset)));
  const digits = 5 + Math.max(0, Math.ceil(Math.log10(largest / leastDeviation)));
  // If the noise is still possible with a thousandth of each variance taken away, rounding cannot make it impossible.
  const shrunk = (R: typeof Q) => ({
    ...R,
    re: R.re.map((value, at) => (at % (R.cols + 1) === 0 ? 0.999 * value : value)),
  });
  const withDrive = [...sensors, { ...sensors[0], H: Q, R: Q, U: P }].map((sensor) => [
    { from: 1, value: { ...sensor, R: shrunk(sensor.R) } },
  ]);
  const tighter = { ...system, sensors: withDrive };
  const isReal = size(Q) === size(P) && size({ re: [], im: Q.im }) === 0;
  const isSafe = isReal
    ? system.correlations.length === 0
    : correlatedGroups(tighter).every((group) => factorOwnNoise(subsystems(tighter)(group), 1).isCovariance);
  return Math.min(15, isSafe ? digits : Math.max(digits, 11));
}

function sensorNoises({ sensors }: System, ids: readonly string[]): SensorNoise[] {
  return sensors.flatMap((sensor, node) => {
    const { R, U } = valueAt(sensor, 1);
    return range(R.rows).map((row) => {
      const [variance, { re, im }] = [entryOf(R, row, row).re, entryOf(U, row, row)];
      return {
        id: ids[node],
        component: row + 1,
        variance,
        noncircularity: Math.hypot(re, im) / variance,
        phase: Math.atan2(im, re),
      };
    });
  });
}
