import {
  ALIASES,
  type AlgorithmName,
  algorithmNamed,
  algorithmsOfModel,
  builtInNamed,
  FIELD_ALGORITHMS,
  isLinearDiffusion,
  PAPER_ALGORITHMS,
} from "@dackf/algorithms";
import { InputError } from "@dackf/estimation";
import type { FilterSettings, Scenario } from "@dackf/protocol";
import { filterWarning, modelTypeIn, type Overrides, type Topology, unknownAlgorithm } from "@dackf/topology";
import { openTopology } from "./open-topology.ts";
import { findTopology } from "./paths.ts";
import { designWarning, withFilter } from "./with-filter.ts";

/** In a list of algorithms, it stands for those of the field's that can run. */
const FIELD = "field";
/** The same for the paper's. */
const ALL = "all";

type OnRemark = (remark: string) => void;

/** One that only a group such as `all` brought in is left out if it cannot run. */
interface Entrant {
  readonly name: AlgorithmName;
  readonly isOptional: boolean;
}

/** The algorithms in a comma-separated list, or nothing for "all". */
export function parseAlgorithms(list: string): AlgorithmName[] | undefined {
  if (list === ALL) return undefined;
  const names = list.split(",").map((name) => name.trim());
  const algorithms = names.map((name) => {
    const unknown = name !== FIELD && name !== ALL && unknownAlgorithm(name);
    if (unknown) throw new InputError(`--algorithm: ${unknown}`);
    return ALIASES.get(name)?.algorithm ?? name;
  });
  return [...new Set(algorithms)];
}

/** A `model` with algorithms of its own has those in the place of either group. */
function entrantsOf(
  algorithms: readonly AlgorithmName[] | undefined,
  model?: string,
  more: readonly AlgorithmName[] = [],
): Entrant[] {
  const own = algorithmsOfModel(model);
  const [usual, field] = own.length > 0 ? [own, own] : [PAPER_ALGORITHMS, FIELD_ALGORITHMS];
  const named = [...(algorithms ?? []), ...more];
  const all = [
    ...(algorithms ? [] : usual),
    ...named.flatMap((name) => (name === FIELD ? field : name === ALL ? usual : name)),
  ];
  return [...new Set(all)].map((name) => ({ name, isOptional: !named.includes(name) }));
}

/** Weights that are designed for the paper's filters must not keep out a rival, which uses none. */
function changesFor({ name, isOptional }: Entrant, { filter }: Scenario): Partial<FilterSettings> {
  const dropsWeights = isOptional && filter.weights === "optimal" && !isLinearDiffusion(name);
  return { algorithm: name, ...(dropsWeights && { weights: "nearest-neighbour" }) };
}

function leaveOut({ name, isOptional }: Entrant, error: unknown, onRemark: OnRemark): [] {
  if (!isOptional || !(error instanceof InputError)) throw error;
  onRemark(`${name} is left out: ${error.message}.`);
  return [];
}

function under(scenario: Scenario, entrant: Entrant, onRemark: OnRemark): Scenario[] {
  try {
    const variant = withFilter(scenario, changesFor(entrant, scenario));
    const doubt = variant === scenario ? undefined : (designWarning(variant) ?? filterWarning(variant));
    if (doubt) onRemark(`Note that ${doubt}.`);
    return [variant];
  } catch (error) {
    return leaveOut(entrant, error, onRemark);
  }
}

/** The scenario under each algorithm. Without a list that is each of the paper's that can run, and `onRemark` hears of the others. */
export function underAlgorithms(
  scenario: Scenario,
  algorithms: readonly AlgorithmName[] | undefined,
  onRemark: OnRemark,
): Scenario[] {
  return entrantsOf(algorithms, scenario.system.own?.type).flatMap((entrant) => under(scenario, entrant, onRemark));
}

export interface Contenders {
  /** Default: those of the paper's that can run. */
  readonly algorithms?: readonly AlgorithmName[];
  /** Added to those. */
  readonly plugins?: readonly AlgorithmName[];
  /** Whether to add a built-in algorithm that the file names. */
  readonly withOwn?: boolean;
}

/** A topology under each contender. An override of `filter.options` goes to those that have that option. */
export async function openContenders(
  file: string,
  overrides: Overrides,
  { algorithms, plugins = [], withOwn }: Contenders,
  onRemark: OnRemark,
): Promise<{ topology: Topology; scenarios: Scenario[] }> {
  const optionsOf = (name: AlgorithmName) => Object.keys(algorithmNamed(name).options ?? {});
  const takes = (name: AlgorithmName, key: string) => {
    const [isOption, option] = /^filter\.options(?:\.([^.[]+))?/.exec(key) ?? [];
    const keys = option === undefined ? Object.keys(Object(overrides[key])) : [option];
    return !isOption || (optionsOf(name).length > 0 && keys.every((each) => optionsOf(name).includes(each)));
  };
  const open = ({ algorithm = "", weights }: Partial<FilterSettings>) => {
    const own = Object.entries(overrides).filter(([key]) => takes(algorithm, key));
    return openTopology(file, {
      ...Object.fromEntries(own),
      "filter.algorithm": algorithm,
      ...(weights && { "filter.weights": weights }),
    });
  };

  const hasGroup = !algorithms || algorithms.includes(ALL) || algorithms.includes(FIELD);
  const listed = entrantsOf(algorithms, hasGroup ? await modelTypeIn(findTopology(file)) : undefined, plugins);
  const [first] = listed;
  const topology = await open({ algorithm: first.name });
  const { ownAlgorithm = "" } = topology;
  const chosen = String(overrides["filter.algorithm"] ?? ownAlgorithm);
  const isAdded =
    withOwn && builtInNamed(chosen) && !listed.some(({ name }) => name === chosen) && !isLinearDiffusion(chosen);
  const entrants = [...listed, ...(isAdded ? [{ name: chosen, isOptional: true }] : [])];
  const names = entrants.map(({ name }) => name);
  const stray = Object.keys(overrides).find((key) => !names.some((name) => takes(name, key)));
  if (stray) throw new InputError(`${stray}: none of ${names.join(", ")} has such an option`);

  const scenarios: Scenario[] = [];
  for (const entrant of entrants) {
    const { name } = entrant;
    const hasOwnOptions =
      optionsOf(name).length > 0 &&
      (name === ownAlgorithm ||
        Object.keys(overrides).some((key) => key.startsWith("filter.options") && takes(name, key)));
    if (name === first.name || !hasOwnOptions) {
      scenarios.push(...under(topology.scenario, entrant, onRemark));
      continue;
    }
    try {
      const { scenario } = await open(changesFor(entrant, topology.scenario));
      const doubt = filterWarning(scenario);
      if (doubt) onRemark(`Note that ${doubt}.`);
      scenarios.push(scenario);
    } catch (error) {
      leaveOut(entrant, error, onRemark);
    }
  }
  return { topology, scenarios };
}
