// Every algorithm that this process knows. Schemas, flags, help, colours and types all come from here.

import { type Arithmetic, InputError, type NonlinearSensor, registerSensor } from "@dackf/estimation";
import type { BuiltIn } from "./built-in/built-in.ts";
import { centralAckf } from "./built-in/central-ackf.ts";
import { centralCkf } from "./built-in/central-ckf.ts";
import { consensusCi } from "./built-in/consensus-ci.ts";
import { dAckf } from "./built-in/d-ackf.ts";
import { dAckfInformation } from "./built-in/d-ackf-information.ts";
import { dCkf } from "./built-in/d-ckf.ts";
import { diffusionCi } from "./built-in/diffusion-ci.ts";
import { diffusionKf } from "./built-in/diffusion-kf.ts";
import { frequencyAckf } from "./built-in/frequency-ackf.ts";
import { frequencyCkf } from "./built-in/frequency-ckf.ts";
import { frequencyDft } from "./built-in/frequency-dft.ts";
import { hcmci } from "./built-in/hcmci.ts";
import { icf } from "./built-in/icf.ts";
import { kcf } from "./built-in/kcf.ts";
import { localAckf } from "./built-in/local-ackf.ts";
import { relay } from "./built-in/relay.ts";
import type { Algorithm, Assumptions } from "./interface.ts";

export const BUILT_IN = [
  dAckf,
  dAckfInformation,
  dCkf,
  diffusionKf,
  centralAckf,
  centralCkf,
  localAckf,
  diffusionCi,
  kcf,
  icf,
  consensusCi,
  hcmci,
  relay,
  frequencyAckf,
  frequencyCkf,
  frequencyDft,
] as const;

export type BuiltInName = (typeof BUILT_IN)[number]["name"];
/** A built-in algorithm's name, or a plug-in's. */
export type AlgorithmName = BuiltInName | (string & {});

/** The paper's algorithms, which are what `all` means. */
export const PAPER_ALGORITHMS = BUILT_IN.filter((each) => each.isLinearDiffusion).map(({ name }) => name);

/** What `field` means: the known filters, to which a new one is compared. */
export const FIELD_ALGORITHMS = [dAckf, diffusionCi, kcf, icf, consensusCi, hcmci, relay, centralAckf].map(
  ({ name }) => name,
);

/** Those that are written for a model with code of its own, its default first. None, for any other model. */
export function algorithmsOfModel(type: string | undefined): BuiltInName[] {
  return BUILT_IN.filter(({ model }) => model !== undefined && model === type).map(({ name }) => name);
}

/** Other names for a built-in algorithm, with the settings that they stand for. */
export const ALIASES: ReadonlyMap<string, { readonly algorithm: BuiltInName; readonly arithmetic: Arithmetic }> =
  new Map([["d-rkf", { algorithm: "d-ackf", arithmetic: "dual" }]]);

/** A module of a user's that has been loaded. */
export interface Plugin {
  readonly path: string;
  /** Of the file's contents. */
  readonly hash: string;
  readonly algorithms: readonly Algorithm[];
  readonly sensors: readonly NonlinearSensor[];
}

const builtInByName = new Map<string, BuiltIn>(BUILT_IN.map((each) => [each.name, each]));
/** The latest first. An earlier version stays for the scenarios that were loaded with it. */
const plugins: Plugin[] = [];

export function builtInNamed(name: AlgorithmName): BuiltIn | undefined {
  return builtInByName.get(name);
}

export function registerPlugin(plugin: Plugin): void {
  const known = plugins.findIndex(({ hash, path }) => hash === plugin.hash && path === plugin.path);
  plugins.unshift(...(known < 0 ? [plugin] : plugins.splice(known, 1)));
  for (const sensor of plugin.sensors) registerSensor({ sensor, path: plugin.path, hash: plugin.hash });
}

/** The plug-in that has an algorithm: the one with that hash if it is loaded, or else the latest. */
export function pluginWith(name: AlgorithmName, hash?: string): Plugin | undefined {
  const having = plugins.filter(({ algorithms }) => algorithms.some((each) => each.name === name));
  return having.find((each) => each.hash === hash) ?? having[0];
}

export function algorithmNames(): AlgorithmName[] {
  const loaded = plugins.toReversed().flatMap(({ algorithms }) => algorithms.map(({ name }) => name));
  return [...builtInByName.keys(), ...ALIASES.keys(), ...new Set(loaded)];
}

export function algorithmNamed(name: AlgorithmName, hash?: string): Algorithm {
  const found = builtInNamed(name) ?? pluginWith(name, hash)?.algorithms.find((each) => each.name === name);
  if (found) return found;
  throw new InputError(`the algorithm ${JSON.stringify(name)} needs its plug-in. Name that file with --plugin`);
}

export function cooperationOf(name: AlgorithmName): NonNullable<BuiltIn["cooperation"]> {
  return builtInNamed(name)?.cooperation ?? "neighbours";
}

export function isCentral(name: AlgorithmName): boolean {
  return cooperationOf(name) === "everyone";
}

export function isLinearDiffusion(name: AlgorithmName): boolean {
  return builtInNamed(name)?.isLinearDiffusion === true;
}

export function assumptionsOf({ assumes }: Algorithm): Assumptions {
  return { widelyLinear: assumes?.widelyLinear ?? true, crossTerms: assumes?.crossTerms ?? true };
}
