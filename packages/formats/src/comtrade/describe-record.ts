import { rounded } from "../text/figures.ts";
import { speller } from "../times/step-times.ts";
import { codePageNotes } from "./code-page.ts";
import { openComtrade } from "./read-comtrade.ts";

/** How a record's times count, as a table's dates do. */
export const RECORD_TIMES = { origin: 0, unitMs: 1, areDates: true, areCounted: false, namesTheEpoch: true } as const;

/** Reads a record as plain data, with its first `most` samples, or all. */
export async function describeComtrade(path: string, { encoding, most }: { encoding?: string; most?: number }) {
  const warnings: string[] = [];
  const record = await openComtrade(path, { encoding, warn: (text) => warnings.push(text) });
  const { station, device, revision, dataType, lineFrequency, start, trigger, zone, times, basis, verdict } = record;
  const spell = (time?: number) => (time === undefined ? undefined : speller(RECORD_TIMES, time)(time, true));
  return {
    station,
    device,
    revision,
    dataType,
    lineFrequency,
    start: spell(start),
    trigger: spell(trigger),
    utcOffsetMinutes: zone === undefined ? undefined : zone / 60_000,
    samples: times.length,
    times: times.subarray(0, most),
    duration: times[times.length - 1],
    timing: { basis, verdict },
    stretches: record.stretches.map((stretch) => ({ ...stretch, rate: stretch.rate && rounded(stretch.rate, 9) })),
    channels: record.channels.map((channel) => {
      const { number, name, phase, circuit, unit, skew, ratio, side } = channel;
      return { number, name, phase, circuit, unit, skew, ratio, side, values: record.values(channel, most) };
    }),
    statusChannels: record.statusNames,
    notes: codePageNotes([record]),
    warnings,
  };
}
