import { ALIASES, type AlgorithmName, algorithmNames, defencesIn, flawInOptions, shapeOf } from "@dackf/algorithms";
import { quoted, suggestion, withStop } from "@dackf/formats";
import type { FilterSettings, Scenario } from "@dackf/protocol";
import { flawInFilter } from "./filter-checks.ts";

type Refuse = (key: keyof FilterSettings, flaw: string) => never;

/** Why a name is no algorithm's, if it is none. */
export function unknownAlgorithm(name: AlgorithmName): string | undefined {
  const known = algorithmNames();
  if (known.includes(name)) return undefined;
  const advice = withStop(suggestion(name, known));
  return `there is no algorithm ${quoted(name)}. ${advice} If it is a plug-in's, name that file with --plugin`;
}

/** The settings under the algorithm's own name, with all that a run must know of that algorithm. */
function settledFilter(given: FilterSettings, refuse: Refuse): FilterSettings {
  const unknown = unknownAlgorithm(given.algorithm);
  if (unknown) refuse("algorithm", unknown);
  const {
    options = {},
    shape: _,
    soften,
    quarantine,
    linearise,
    ...filter
  } = { ...given, ...ALIASES.get(given.algorithm) };
  const flaw = flawInOptions({ ...filter, options });
  if (flaw) refuse("options", flaw);
  const shape = shapeOf({ ...filter, options });
  const defences = defencesIn({ soften, quarantine });
  return {
    ...filter,
    ...defences,
    ...(linearise === "cubature" && { linearise }),
    ...(Object.keys(options).length > 0 && { options }),
    ...(shape && { shape }),
  };
}

/** Refuses a scenario whose filter cannot run on its network. */
export function withCheckedFilter(described: Scenario, refuse: Refuse): Scenario {
  const scenario = { ...described, filter: settledFilter(described.filter, refuse) };
  const flaw = flawInFilter(scenario);
  return flaw ? refuse("algorithm", flaw) : scenario;
}
