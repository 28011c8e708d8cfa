// `assumed` as a second topology: the file's own, with the filters' beliefs laid over it at every step.

import { fail, keyName, type Path, type Source } from "../files/source.ts";
import type { AssumedSpec, ChangeSpec, ModelSpec } from "../schema/model.ts";
import type { TopologySpec } from "../schema/topology.ts";
import type { Placed } from "./matrix-checks.ts";

/** A file, with its changes in order of step. */
export interface DescribedSystem {
  readonly spec: TopologySpec;
  readonly changes: readonly Placed<ChangeSpec>[];
}

const PATH = ["assumed"];
/** The matrices that each key of a short form makes. While that key is assumed, no change of them is believed. */
const GOVERNED: Readonly<Record<string, readonly string[]>> = {
  noise: ["Q", "P"],
  coefficients: ["F"],
  dt: ["F", "Q", "P", "input"],
  gravity: ["input"],
};

export function believedSpec(
  source: Source,
  spec: TopologySpec,
  assumed: AssumedSpec,
  changes: DescribedSystem["changes"],
): DescribedSystem {
  const { model: { type = spec.model.type, noise, initial, coefficients, dt, gravity, ...matrices } = {}, ...sensing } =
    assumed;
  if (type !== spec.model.type)
    fail(source, [...PATH, "model", "type"], `the filters must believe in the model's own type, ${spec.model.type}`);
  const shortKeys = Object.entries({ noise, coefficients, dt, gravity }).filter(([, value]) => value !== undefined);
  for (const [key] of shortKeys)
    if (!(key in spec.model))
      fail(
        source,
        [...PATH, "model", key],
        key === "noise" ? "a linear model's noise is given by Q and P" : `a model of the type ${type} has no ${key}`,
      );
  if (coefficients && "coefficients" in spec.model && coefficients.rows !== spec.model.coefficients.rows)
    fail(
      source,
      [...PATH, "model", "coefficients"],
      `give as many coefficients as the model has, which is ${spec.model.coefficients.rows}. Some may be 0`,
    );

  const model = {
    ...spec.model,
    ...Object.fromEntries(shortKeys),
    ...("noise" in spec.model && { noise: { ...spec.model.noise, ...noise } }),
    ...(initial && { initial: believedPrior(spec.model.initial, initial) }),
  } as ModelSpec;
  const governed = shortKeys.flatMap(([key]) => GOVERNED[key]);
  const sensingAt = (at: number) => ({ value: { at, ...sensing }, path: PATH });
  const overlaid = changes.flatMap(({ value, path }, place) => {
    const changed = value.model && {
      ...Object.fromEntries(Object.entries(value.model).filter(([key]) => !governed.includes(key))),
      ...(value.model.noise && { noise: { ...value.model.noise, ...noise } }),
      ...matrices,
    };
    const isLastOfStep = changes[place + 1]?.value.at !== value.at;
    return [{ value: { ...value, model: changed }, path }, ...(isLastOfStep ? [sensingAt(value.at)] : [])];
  });
  return {
    spec: { ...spec, model },
    changes: [{ value: { at: 1, model: matrices, ...sensing }, path: PATH }, ...overlaid],
  };
}

function believedPrior(real: ModelSpec["initial"], assumed: NonNullable<ModelSpec["initial"]>): ModelSpec["initial"] {
  return assumed === "vague" || real === "vague" ? assumed : { ...real, ...assumed };
}

/** A flaw that only the beliefs have is theirs, wherever the value that shows it was given. */
export function blamingAssumed(source: Source): Source {
  const isOwn = (path: Path) => path[0] === PATH[0];
  return {
    isOverridden: source.isOverridden,
    locate: (path) => (isOwn(path) ? source.locate(path) : `${source.locate(PATH)}, with ${keyName(path)}`),
  };
}
