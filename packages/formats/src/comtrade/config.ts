// The configuration of IEEE C37.111, in its revisions of 1991, 1999 and 2013. Its lines show which fields it has.
import { range } from "@dackf/estimation";
import { UNITS_MS } from "../text/durations.ts";
import { count, plural } from "../text/words.ts";
import { parseDate } from "../times/dates.ts";
import type { ConfigLines } from "./config-lines.ts";

const DATA_TYPES = ["ASCII", "BINARY", "BINARY32", "FLOAT32"] as const;
const DATE = /^\d{1,4}[/.-]\w{1,3}[/.-]\d{1,4}$/;

export interface AnalogChannel {
  /** Its place, from 1. */
  readonly number: number;
  readonly name: string;
  readonly phase: string;
  readonly circuit: string;
  readonly unit: string;
  /** A value is `multiplier` times what is stored, plus `offset`. */
  readonly multiplier: number;
  readonly offset: number;
  /** How long after a sample's time this channel was read, in seconds. */
  readonly skew: number;
  /** The range of what is stored. */
  readonly min: number;
  readonly max: number;
  /** The transformer's primary over its secondary, and which of the two the values are on. */
  readonly ratio: number;
  readonly side?: "primary" | "secondary";
}

/** Samples at one rate, up to the one numbered `last`. A rate of 0 leaves the times to the stamps. */
export interface DeclaredRate {
  readonly rate: number;
  readonly last: number;
}

export interface Config {
  readonly station: string;
  readonly device: string;
  readonly revision: number;
  readonly channels: readonly AnalogChannel[];
  readonly statusNames: readonly string[];
  readonly lineFrequency?: number;
  readonly rates: readonly DeclaredRate[];
  /** Milliseconds since 1970 on the recorder's clock. Absent if the date is one that the calendar lacks. */
  readonly start?: number;
  readonly trigger?: number;
  /** How far that clock is ahead of UTC, in milliseconds. */
  readonly zone?: number;
  readonly dataType: (typeof DATA_TYPES)[number];
  /** The seconds that one count of a stamp stands for. */
  readonly stampUnit: number;
}

export function parseConfig(lines: ConfigLines, warn: (message: string) => void): Config {
  // A first line may be nothing but its commas.
  const first = isCounts(lines.peek()) ? [] : lines.take("the station's name");
  const revision = first.length > 2 && /^\d{4}$/.test(first[first.length - 1]) ? Number(first.pop()) : 1991;
  const [analog, status] = channelCounts(lines);
  const channels = range(analog).map((at) => analogChannel(lines, at + 1, analog));
  const statusNames = range(status).map((at) => statusName(lines, at + 1, status));
  const lineFrequency = frequencyOf(lines);
  const rates = declaredRates(lines);
  const dates = ["the first sample", "the trigger"].map((what) => dateFields(lines, `the date and time of ${what}`));
  const type = lines.take("the type of its data").join().toUpperCase();
  const dataType = DATA_TYPES.find((each) => each === type) ?? lines.unexpected(`one of ${DATA_TYPES.join(", ")}`);
  const multiplier =
    lines.left > 0 && revision > 1991 ? lines.number(lines.take("")[0], "the time stamps' multiplier") : 1;
  if (multiplier < 0) lines.refuse("the time stamps' multiplier cannot be negative");
  const countsNanoseconds = dates.some(([, time]) => /\.\d{7,}$/.test(time));
  return {
    station: first[0] ?? "",
    device: first.slice(1).join(),
    revision,
    channels,
    statusNames,
    lineFrequency,
    rates,
    ...instantsOf(dates, revision, warn),
    zone: revision >= 2013 ? zoneOf(lines.peek()[0]) : undefined,
    dataType,
    stampUnit: (multiplier || 1) * (countsNanoseconds ? 1e-9 : 1e-6),
  };
}

function isCounts(fields: readonly string[]): boolean {
  return /^\d+,\d+ *A(,\d+ *D)?$/i.test(fields.join());
}

function channelCounts(lines: ConfigLines): [analog: number, status: number] {
  const fields = lines.take("the numbers of channels");
  if (!isCounts(fields)) lines.unexpected('the numbers of channels, such as "12,4A,8D"');
  const [total, analog, status = 0] = fields.map((field) => Number.parseInt(field, 10));
  if (total !== analog + status)
    lines.refuse(`${count(analog)} analog and ${count(status)} status channels do not make ${count(total)}`);
  if (total > lines.left)
    lines.refuse(
      `the configuration is cut short: it declares ${count(total)} channels, and has ${plural(lines.left, "more line")}`,
    );
  return [analog, status];
}

function analogChannel(lines: ConfigLines, number: number, declared: number): AnalogChannel {
  const what = `analog channel ${number} of ${declared}`;
  const fields = lines.take(what);
  const [, name, phase, circuit, unit, multiplier, offset, skew, min, max, primary, secondary, side = ""] = fields;
  if (fields.length < 6 || fields.length > 13 || !/^[ps]?$/i.test(side))
    lines.unexpected(`${what}, in 10 or 13 fields with no comma inside any`);
  const ratio = lines.number(primary, "the primary", 1) / lines.number(secondary, "the secondary", 1);
  return {
    number,
    name,
    phase,
    circuit,
    unit,
    multiplier: lines.number(multiplier, "the multiplier"),
    offset: lines.number(offset, "the offset", 0),
    skew: 1e-6 * lines.number(skew, "the skew", 0),
    min: lines.number(min, "the least value", -99_999),
    max: lines.number(max, "the greatest value", 99_999),
    ratio: ratio > 0 && Number.isFinite(ratio) ? ratio : 1,
    side: side ? (side.toLowerCase() === "p" ? "primary" : "secondary") : undefined,
  };
}

function statusName(lines: ConfigLines, number: number, declared: number): string {
  const what = `status channel ${number} of ${declared}`;
  const fields = lines.take(what);
  return fields.length < 10 ? (fields[1] ?? "") : lines.unexpected(what);
}

function frequencyOf(lines: ConfigLines): number | undefined {
  // If its line is blank, the number of rates comes at once, and then a rate.
  if (lines.peek().length === 1 && lines.peek(1).length === 2) return undefined;
  const fields = lines.take("the line frequency");
  if (fields.length > 1) lines.unexpected("the line frequency, after as many channels as were declared");
  const frequency = lines.number(fields[0], "the line frequency");
  return frequency > 0 ? frequency : undefined;
}

function declaredRates(lines: ConfigLines): DeclaredRate[] {
  const declared = lines.wholeNumber(lines.take("the number of rates").join(), "the number of rates");
  if (declared > lines.left)
    lines.refuse(`it declares ${count(declared)} rates, and has ${plural(lines.left, "more line")}`);
  // With no rates, one line should still give the number of samples.
  return range(declared || Number(!DATE.test(lines.peek()[0] ?? ""))).map((at) => {
    const fields = lines.take("the number of samples");
    if (fields.length !== 2 || DATE.test(fields[0]))
      lines.unexpected(`rate ${at + 1} of ${declared || 1} and its last sample, such as "4000,1200"`);
    const rate = lines.number(fields[0], "the rate", 0);
    if (rate !== 0 && !(rate >= 1e-6 && rate <= 1e12)) lines.refuse(`a rate cannot be ${rate} Hz`);
    return { rate, last: lines.wholeNumber(fields[1], "the last sample") };
  });
}

function dateFields(lines: ConfigLines, what: string): [date: string, time: string] {
  const [date = "", ...rest] = lines.take(what);
  const time = rest.join(".").replaceAll(" ", "");
  const day = date.replaceAll(" ", "");
  if (!DATE.test(day) || !/^\d\d?:\d\d?:\d\d?(\.\d{0,12})?$/.test(time))
    lines.unexpected(`${what}, such as "31/03/2017,22:01:11.125094"`);
  return [day, time];
}

/** The revision of 1991 puts the month first, and the later ones the day. Not every recorder knows. */
function instantsOf(
  dates: readonly (readonly [string, string])[],
  revision: number,
  warn: (message: string) => void,
): Pick<Config, "start" | "trigger"> {
  const orders = ["day-first", "month-first"] as const;
  const [usual, other] = (revision > 1991 ? orders : orders.toReversed()).map((order) => {
    const [start, trigger] = dates.map(([day, time]) => parseDate(`${day} ${time.replace(/\.$/, "")}`, order));
    return { order, start, trigger };
  });
  const { start, trigger } = usual.start === undefined ? other : usual;
  if (start === undefined) warn(`its first sample's date, ${dates[0].join(" ")}, is not in the calendar`);
  else if (usual.start === undefined)
    warn(
      `its dates can only be ${other.order}, and were read so, though its revision of the standard has the other order`,
    );
  return { start, trigger };
}

/** Reads "0", "+10" and "-5h30". */
function zoneOf(code = ""): number | undefined {
  const [, sign, hours, minutes = "0"] = /^([+-]?)(\d\d?)(?:h(\d\d)?)?$/i.exec(code) ?? [];
  if (hours === undefined) return undefined;
  return (sign === "-" ? -1 : 1) * (Number(hours) * UNITS_MS.h + Number(minutes) * UNITS_MS.min);
}
