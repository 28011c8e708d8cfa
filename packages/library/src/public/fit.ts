import { InputError } from "@dackf/estimation";
import { namedSource } from "@dackf/topology";
import { expectKeys, expectWhole } from "./convert.ts";
import type { Measured } from "./types.ts";

export interface FitOptions {
  /** The recordings, with the keys of a topology's `observations`. */
  readonly observations: { readonly file: string | readonly string[]; readonly [key: string]: unknown };
  /** A graph, with the keys of a topology's `network`. Default: every node is linked to every other. */
  readonly network?: { readonly file: string; readonly [key: string]: unknown };
  /** Fit only the nodes with these ids. */
  readonly only?: readonly string[];
  /** Leave out the nodes with these ids. */
  readonly skip?: readonly string[];
  /** How many of its own last values the signal follows. Default: 1. */
  readonly order?: number;
  /** The steps to learn from. The rest are held out. Default: two thirds. */
  readonly trainSteps?: number;
  /** Write the model with independent noise, and not the joint one. */
  readonly independent?: boolean;
  /** The folder in which the topology will be saved, since its paths are relative to that. Default: the working directory. */
  readonly folder?: string;
}

export interface Fit {
  /** The text of a topology file that plays the recordings. */
  readonly topology: string;
  readonly sensors: readonly {
    readonly id: string;
    readonly component: number;
    readonly variance: number;
    readonly noncircularity: number;
    readonly phase: number;
  }[];
  /** Each model's mean log-likelihood of a reading. Higher is better. */
  readonly scores: readonly {
    readonly widelyLinear: boolean;
    readonly correlated: boolean;
    readonly training: number;
    readonly heldOut?: number;
  }[];
  /** In held-out log-likelihood for each reading. */
  readonly gainFromWidelyLinear?: Measured;
  readonly gainFromCorrelation?: Measured;
  /** Why the gains are absent, if the readings are in doubt. The warnings say more. */
  readonly adviceWithheld?: string;
  /** The ids of nodes with too few readings, or with readings that never vary. */
  readonly leftOut: readonly string[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

function idsIn(name: string, ids: readonly string[] | undefined): string[] | undefined {
  if (ids !== undefined && !Array.isArray(ids)) throw new InputError(`${name} must be a list of node ids`);
  return ids?.map(String);
}

function asOption(key: string, value?: unknown): string {
  const option = key === "frozen" || key === "valid" ? `observations.${key}` : key;
  return value === undefined ? option : `${option}: ${JSON.stringify(value)}`;
}

/** Learns a widely linear model from recordings, as `dackf fit` does. */
export async function fit(options: FitOptions): Promise<Fit> {
  expectKeys("the options", options, [
    "observations",
    "network",
    "only",
    "skip",
    "order",
    "trainSteps",
    "independent",
    "folder",
  ]);
  const { observations, network, order = 1, trainSteps, independent, folder = "." } = options;
  expectWhole("order", order, 1);
  expectWhole("trainSteps", trainSteps, 1);
  const { fitRecordings } = await import("../fit/fit-recordings.ts");
  const [only, skip] = [idsIn("only", options.only), idsIn("skip", options.skip)];
  const {
    text,
    steps,
    trainSteps: trained,
    isReal,
    isTiedToMean,
    ...result
  } = await fitRecordings(
    { observations, network, only, skip, order, trainSteps, independent, folder, spell: asOption },
    namedSource("fit"),
  );
  return { topology: text, ...result };
}
