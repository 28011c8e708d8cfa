import { InputError } from "@dackf/estimation";
import type { OptionRange } from "./built-in/built-in.ts";
import type { Algorithm, Options, Settings } from "./interface.ts";
import { type AlgorithmName, algorithmNamed, builtInNamed, isLinearDiffusion, pluginWith } from "./registry.ts";

export const ALGORITHM_LIMITS = {
  phases: 1000,
  /** Of one message. */
  numbers: 100_000,
} as const;

/** What the rest of a run must know of an algorithm, even without its code. The paper's need none of it. */
export interface AlgorithmShape {
  readonly phases: number;
  readonly reach: number;
  /** The hash of its plug-in's file. */
  readonly plugin?: string;
}

export interface AlgorithmChoice {
  readonly algorithm: AlgorithmName;
  readonly rounds: number;
  /** Only those that replace the defaults. */
  readonly options?: Options;
}

export function optionsOf(algorithm: Algorithm, given?: Options): Options {
  return structuredClone({ ...algorithm.options, ...given });
}

export function settingsOf({ algorithm, rounds, options }: AlgorithmChoice): Settings {
  return { rounds, options: optionsOf(algorithmNamed(algorithm), options) };
}

const kindOf = (value: unknown) => (Array.isArray(value) ? "list" : typeof value === "string" ? "text" : typeof value);

const isWithin = (value: number, { least, most, isWhole }: OptionRange) =>
  value >= least && value <= most && (!isWhole || Number.isInteger(value));

/** Why a value cannot replace one of the defaults of an algorithm or a sensor, if it cannot. */
export function flawInOption(owner: string, defaults: Options, key: string, value: unknown): string | undefined {
  if (!Object.hasOwn(defaults, key)) {
    const known = Object.keys(defaults);
    return `${owner} has no option ${JSON.stringify(key)}. ${known.length > 0 ? `It has ${known.join(", ")}` : "It has none at all"}`;
  }
  const usual = defaults[key];
  if (usual !== null && usual !== undefined && (value === null || kindOf(value) !== kindOf(usual)))
    return `the option ${key} of ${owner} must be like its default, ${JSON.stringify(usual)}, and is ${JSON.stringify(value)}`;
  return undefined;
}

/** Why an algorithm cannot take these options, if it cannot. */
export function flawInOptions({ algorithm: name, options = {} }: AlgorithmChoice): string | undefined {
  const defaults = algorithmNamed(name).options ?? {};
  for (const [key, value] of Object.entries(options)) {
    const flaw = flawInOption(name, defaults, key, value);
    if (flaw) return flaw;
    const range = builtInNamed(name)?.ranges?.[key];
    if (range && !isWithin(value as number, range))
      return `the option ${key} of ${name} must be a ${range.isWhole ? "whole " : ""}number from ${range.least} to ${range.most}, and is ${value}`;
  }
  return undefined;
}

/** Throws an InputError if the algorithm's own `phases` or `reach` is unsound. */
export function shapeOf({ algorithm: name, rounds, options }: AlgorithmChoice): AlgorithmShape | undefined {
  if (isLinearDiffusion(name)) return undefined;
  const algorithm = algorithmNamed(name);
  const count = (key: "phases" | "reach", usual: number, most: number) => {
    const given = algorithm[key] ?? usual;
    let value: unknown;
    try {
      value = typeof given === "function" ? given(settingsOf({ algorithm: name, rounds, options })) : given;
    } catch (error) {
      throw new InputError(`the ${key} of ${name} threw ${String(error)}`);
    }
    if (typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= most) return value;
    throw new InputError(`the ${key} of ${name} must be a whole number from 0 to ${most}, and is ${String(value)}`);
  };
  return {
    phases: count("phases", rounds + 1, ALGORITHM_LIMITS.phases),
    reach: count("reach", 1, 100_000),
    ...(!builtInNamed(name) && { plugin: pluginWith(name)?.hash }),
  };
}
