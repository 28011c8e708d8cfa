import { InputError, isInRange } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { asciiSamples } from "./ascii-samples.ts";
import { binarySamples } from "./binary-samples.ts";
import { guessCodePage } from "./code-page.ts";
import { type AnalogChannel, type Config, parseConfig } from "./config.ts";
import { ConfigLines } from "./config-lines.ts";
import { type Numbering, numberSamples } from "./numbering.ts";
import { readParts, textOf } from "./parts.ts";
import { recordFiles } from "./record-files.ts";
import { type Timing, timeSamples } from "./timing.ts";

/** Samples that were declared at one rate. */
export interface Stretch {
  /** In Hz, as declared. Absent if none is. */
  readonly declaredRate?: number;
  /** In Hz, by the samples' times. Absent if there is only one sample. */
  readonly rate?: number;
  /** Its first and last samples, from 1. */
  readonly first: number;
  readonly last: number;
  /** Their times, in seconds from the record's first. */
  readonly from: number;
  readonly to: number;
}

export interface ComtradeRecord extends Omit<Config, "rates" | "stampUnit">, Timing {
  /** The configuration's. */
  readonly path: string;
  /** Absent if the configuration is Unicode, or its encoding was given. */
  readonly guessedEncoding?: string;
  readonly stretches: readonly Stretch[];
  /** A channel's values in its unit, or the first `most`. A missing one is NaN. */
  values(channel: AnalogChannel, most?: number): Float64Array;
}

interface ComtradeOptions extends Pick<ReadContext, "warn"> {
  /** Of the names in the configuration. Default: a guess. */
  readonly encoding?: string;
}

/** Reads the record that a .cfg, .dat or .cff belongs to. */
export async function openComtrade(anyFile: string, options: ComtradeOptions): Promise<ComtradeRecord> {
  const parts = await readParts(recordFiles(anyFile));
  const { path, bytes, firstLine } = parts.config;
  const warn = (message: string) => options.warn(`${path}: ${message}`);
  const guess = options.encoding ? undefined : guessCodePage(bytes);
  const text = await textOf(parts.config, options.encoding ?? guess ?? "utf-8");
  const config = parseConfig(new ConfigLines(path, text, firstLine), warn);

  const { data } = parts;
  const samples = config.dataType === "ASCII" ? await asciiSamples(data, config) : binarySamples(data, config);
  const numbering = numberSamples(data.path, samples, config, warn);
  const timing = timeSamples(
    data.path,
    samples.stamps.subarray(0, numbering.places.length),
    config.stampUnit,
    numbering,
  );
  if (timing.isInDoubt) warn(timing.verdict);
  const values = ({ number, multiplier, offset }: AnalogChannel, most?: number) =>
    timing.times.subarray(0, most).map((_, sample) => {
      const value = multiplier * samples.stored(sample, number - 1) + offset;
      if (Number.isNaN(value) || isInRange(value)) return value;
      throw new InputError(`${data.path}: sample ${sample + 1} of channel ${number} is ${value}, which is too large`);
    });
  return {
    ...config,
    ...timing,
    path,
    guessedEncoding: guess,
    stretches: stretchesOf(numbering, timing.times),
    values,
  };
}

function stretchesOf({ places, rates }: Numbering, times: Float64Array): Stretch[] {
  let end = 0;
  return rates.flatMap(({ rate, last }) => {
    const start = end;
    while (end < places.length && places[end] < last) end++;
    if (end === start) return [];
    const [from, to] = [times[start], times[end - 1]];
    const measured = to > from ? (places[end - 1] - places[start]) / (to - from) : undefined;
    return [{ declaredRate: rate || undefined, rate: measured, first: start + 1, last: end, from, to }];
  });
}
