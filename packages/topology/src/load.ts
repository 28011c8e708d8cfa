import { dirname, parse } from "node:path";
import { algorithmsOfModel } from "@dackf/algorithms";
import { type Recording, untilStep } from "@dackf/estimation";
import { readText } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import { LoadContext } from "./context.ts";
import { expandFaults } from "./expand/faults.ts";
import { withCheckedFilter } from "./expand/filter-settings.ts";
import { expandSystem } from "./expand/system.ts";
import { Document } from "./files/document.ts";
import { fail, namedSource, type Source } from "./files/source.ts";
import { LIMITS } from "./limits.ts";
import { type Overrides, overridden } from "./overrides.ts";
import { checked } from "./schema/check.ts";
import { topologySchema } from "./schema/topology.ts";
import { warnOfOddities } from "./warnings/oddities.ts";

const DEFAULT_STEPS = 200;

export interface Topology {
  readonly scenario: Scenario;
  /** The readings to play, if the file names any. */
  readonly recording?: Recording;
  /** The model's time from one step to the next, if it has one that no recording decides. */
  readonly dt?: number;
  /** What the user should look into. The scenario can run all the same. */
  readonly warnings: readonly string[];
  /** What was read from other files, and what was skipped. */
  readonly notes: readonly string[];
  /** The other files that it names: as written there, and as found. */
  readonly files: readonly { readonly written: string; readonly path: string }[];
  /** The algorithm that the file itself names, whatever replaces it. */
  readonly ownAlgorithm?: string;
  /** Where the weights were chosen, for a message from whoever designs them. */
  readonly weightsLocation: string;
}

/**
 * Reads and checks a topology file, YAML or JSON. Throws an InputError that names the file, line and key.
 * It designs no `optimal` weights: the library's `openTopology` adds those.
 */
export async function loadTopology(file: string, overrides: Overrides = {}): Promise<Topology> {
  const warnings: string[] = [];
  const text = await readText(file, { maxBytes: LIMITS.topologyBytes, warn: (message) => warnings.push(message) });
  const topology = await parseTopology(file, text, overrides);
  return { ...topology, warnings: [...warnings, ...topology.warnings] };
}

/** The same, for a text that is or will be in that file. */
export async function parseTopology(file: string, text: string, overrides: Overrides = {}): Promise<Topology> {
  const document = new Document(file, text);
  const topology = await expand(
    overridden(document.value, document, overrides),
    parse(file).name,
    dirname(file),
    overrides,
  );
  return { ...topology, ownAlgorithm: Object(document.value).filter?.algorithm };
}

/** The `model.type` that a file names, without the work of loading it. */
export async function modelTypeIn(file: string): Promise<string | undefined> {
  const text = await readText(file, { maxBytes: LIMITS.topologyBytes, warn: () => {} });
  return Object(new Document(file, text).value).model?.type;
}

/** The same as `loadTopology`, for what a file would hold. Paths in it are relative to the working directory. */
export function defineTopology(value: object, overrides: Overrides = {}): Promise<Topology> {
  return expand(overridden(value, namedSource("topology"), overrides), "topology", ".", overrides);
}

async function expand(
  { value, source }: { value: unknown; source: Source },
  name: string,
  folder: string,
  overrides: Overrides,
): Promise<Topology> {
  const context = new LoadContext(source, folder);
  const spec = checked(topologySchema, withoutEmptySections(value), source);
  const { system, assumed, nodes, links, components, recording, truthSize } = await expandSystem(context, spec);
  const steps = spec.steps ?? recording?.steps ?? Math.round(system.own?.constants.sampleRate ?? DEFAULT_STEPS);
  const network = { seed: spec.seed, steps, system: untilStep(system, steps), nodes, links };
  const described: Scenario = {
    name: String(spec.name ?? name),
    ...(spec.note && { note: spec.note }),
    ...network,
    ...(assumed && { assumed: untilStep(assumed, steps) }),
    clock: {
      ...spec.clock,
      startTimeoutMs: spec.clock.startTimeoutMs ?? Math.min(60_000 + 500 * nodes.length, LIMITS.durationMs),
    },
    components,
    filter: {
      ...spec.filter,
      algorithm: spec.filter.algorithm ?? algorithmsOfModel(system.own?.type).at(0) ?? "d-ackf",
    },
    faults: expandFaults(source, spec.faults, network),
    recorded: recording !== undefined,
    ...(truthSize && { truthSize }),
  };
  const scenario = withCheckedFilter(described, (key, flaw) => fail(source, ["filter", key], flaw));
  warnOfOddities(context, spec, scenario, recording, overrides.steps === undefined);
  const { warnings, notes, files } = context;
  const rate = system.own?.constants.sampleRate;
  const dt = rate ? 1 / rate : !recording && "dt" in spec.model ? Number(spec.model.dt) : undefined;
  return { scenario, recording, dt, warnings, notes, files, weightsLocation: source.locate(["filter", "weights"]) };
}

/** `faults:` with every entry commented out means no faults. */
function withoutEmptySections(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const sections = ["clock", "sensors", "nodes", "correlations", "links", "changes", "filter", "assumed", "faults"];
  return Object.fromEntries(
    Object.entries(value).filter(([key, section]) => section !== null || !sections.includes(key)),
  );
}
