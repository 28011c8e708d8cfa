import { InputError } from "@dackf/estimation";
import { expectKeys } from "./convert.ts";

export interface ComtradeChannel {
  /** Its place among the analog channels, from 1. */
  readonly number: number;
  readonly name: string;
  readonly phase: string;
  readonly circuit: string;
  readonly unit: string;
  /** How long after a sample's time this channel was read, in seconds. */
  readonly skew: number;
  /** The transformer's primary over its secondary, and which of the two the values are on. */
  readonly ratio: number;
  readonly side?: "primary" | "secondary";
  /** In its unit. A missing one is NaN. */
  readonly values: Float64Array;
}

/** Samples that were declared at one rate: from `first` to `last`, counted from 1, and at times `from` to `to`. */
export interface ComtradeStretch {
  readonly declaredRate?: number;
  /** By the samples' times. */
  readonly rate?: number;
  readonly first: number;
  readonly last: number;
  readonly from: number;
  readonly to: number;
}

export interface Comtrade {
  readonly station: string;
  readonly device: string;
  readonly revision: number;
  readonly dataType: "ASCII" | "BINARY" | "BINARY32" | "FLOAT32";
  readonly lineFrequency?: number;
  /** In ISO's form, on the recorder's own clock. */
  readonly start?: string;
  readonly trigger?: string;
  readonly utcOffsetMinutes?: number;
  readonly samples: number;
  /** In seconds from the first sample. */
  readonly times: Float64Array;
  readonly duration: number;
  /** What the times come from, and why. */
  readonly timing: { readonly basis: "stamps" | "rates"; readonly verdict: string };
  readonly stretches: readonly ComtradeStretch[];
  readonly channels: readonly ComtradeChannel[];
  /** Their names. */
  readonly statusChannels: readonly string[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Reads the COMTRADE record that a .cfg, .dat or .cff belongs to. `encoding` is that of its names, and is otherwise guessed. */
export async function readComtrade(path: string, options: { readonly encoding?: string } = {}): Promise<Comtrade> {
  if (typeof path !== "string") throw new InputError("path must be the name of a .cfg, .dat or .cff file");
  expectKeys("options", options, ["encoding"]);
  return (await import("@dackf/formats/comtrade")).describeComtrade(path, options);
}
