import type { AnalogChannel } from "../comtrade/config.ts";
import { RECORD_TIMES } from "../comtrade/describe-record.ts";
import { type ComtradeRecord, openComtrade } from "../comtrade/read-comtrade.ts";
import type { ReadContext } from "../context.ts";
import { columnKey } from "../tables/rows.ts";
import { count, guessInBrackets, quoted } from "../text/words.ts";
import { type Assignment, namesFor } from "./assign-files.ts";
import type { Source, Trace } from "./source.ts";
import type { PhasesSpec } from "./spec.ts";
import { unitFactors } from "./units.ts";

const MOST_LISTED = 40;

export async function readRecordSource(
  context: ReadContext,
  { encoding }: PhasesSpec,
  { file, wanted, isOpen }: Assignment,
): Promise<Source> {
  const record = await openComtrade(file.path, { warn: context.warn, encoding });
  const { path, start, trigger, zone, lineFrequency, times, verdict, guessedEncoding } = record;
  const all = [...wanted].map(([id, names]) => ({ id, names: namesFor(id, names) }));
  const present = all.filter(({ names }) => !isOpen || names.some((name) => matching(record, name).length > 0));
  const taken: string[] = [];
  const nodes = (present.length > 0 ? present : all).map(({ id, names }) => {
    const channels = names.map((name) => channelNamed(context, record, name));
    if (new Set(channels).size < 3) context.refuse("phases", `node ${id} needs three different channels of ${path}`);
    taken.push(`node ${id} takes channels ${channels.map(label).join(", ")}`);
    return { id, traces: tracesOf(record, channels, (message) => context.warn(`node ${id}: ${message}`)) };
  });
  context.note(`read ${count(times.length)} samples from ${path}: ${[...taken, verdict].join("; ")}`);
  const triggerTime = start === undefined || trigger === undefined ? undefined : (trigger - start) / 1000;
  return {
    path,
    nodes,
    times: RECORD_TIMES,
    zero: start ?? 0,
    trigger: triggerTime,
    zone,
    lineFrequency,
    guessedEncoding,
  };
}

function label({ number, name, unit }: AnalogChannel): string {
  return `${number} ${quoted(name)}${unit && ` (${unit})`}`;
}

/** A whole number is a channel's number, since recorders also give such names. */
function matching({ channels }: ComtradeRecord, name: string): readonly AnalogChannel[] {
  if (/^[1-9]\d*$/.test(name) && Number(name) <= channels.length) return [channels[Number(name) - 1]];
  const exact = channels.filter((channel) => channel.name === name);
  return exact.length > 0 ? exact : channels.filter((channel) => columnKey(channel.name) === columnKey(name));
}

function channelNamed({ refuse }: ReadContext, record: ComtradeRecord, name: string): AnalogChannel {
  const { path, channels } = record;
  const found = matching(record, name);
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const numbers = found.slice(0, MOST_LISTED).map(({ number }) => number);
    return refuse(
      "phases",
      `${path} has several channels named ${quoted(name)}. Give one's number: ${numbers.join(", ")}`,
    );
  }
  const names = channels.map((channel) => channel.name);
  const guess = /^\d+$/.test(name) ? "" : guessInBrackets(name, names);
  const more = channels.length > MOST_LISTED ? `, … (dackf check lists all ${channels.length})` : "";
  return refuse(
    "phases",
    `${path} has no analog channel ${quoted(name)}${guess}. It has ${channels.slice(0, MOST_LISTED).map(label).join(", ") || "none"}${more}`,
  );
}

function tracesOf(
  record: ComtradeRecord,
  channels: readonly AnalogChannel[],
  warn: (message: string) => void,
): Trace[] {
  const factors = unitFactors(
    channels.map(({ unit }) => unit),
    warn,
  );
  // A ratio that all three share cancels in per unit.
  const toPrimary = channels.map(({ side, ratio }) => (side === "secondary" ? ratio : 1));
  if (new Set(toPrimary).size > 1)
    warn("its phases differ in their transformers' ratios or sides, so all were converted to primary values");
  return channels.map((channel, at) => ({
    times: record.times,
    values: record.values(channel).map((value) => value * factors[at] * toPrimary[at]),
    skew: channel.skew,
  }));
}
