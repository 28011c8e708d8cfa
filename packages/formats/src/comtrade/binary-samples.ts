import { InputError } from "@dackf/estimation";
import { plural } from "../text/words.ts";
import type { Config } from "./config.ts";
import type { Part } from "./parts.ts";
import { BLANK_STAMP, checkSize, type Samples } from "./samples.ts";

/** A sample's number and its stamp. */
const HEAD_BYTES = 8;
/** The largest float, of either sign, marks a missing value. */
const FLOAT_MARKER = 3.4e38;

const unless = (marker: number, value: number) => (value === marker ? Number.NaN : value);

/** Each row has a sample's number, its stamp, the analog values, and the status bits in words of 16, all little-endian. */
export function binarySamples({ path, bytes }: Part, config: Config): Samples {
  const { channels, statusNames, dataType } = config;
  if (/^[ \d]+,[ \d.-]*,[ \d.,-]{2}/.test(bytes.toString("latin1", 0, 40)))
    throw new InputError(`${path}: the data is text, and the configuration says ${dataType}`);
  const valueBytes = dataType === "BINARY" ? 2 : 4;
  const rowBytes = HEAD_BYTES + valueBytes * channels.length + 2 * Math.ceil(statusNames.length / 16);
  const rows = Math.floor(bytes.length / rowBytes);
  checkSize(path, rows, config);
  const placeOf = (sample: number, channel: number) => sample * rowBytes + HEAD_BYTES + valueBytes * channel;
  const column = (at: number) => new Float64Array(rows).map((_, row) => bytes.readUInt32LE(row * rowBytes + at));
  const rest = bytes.length - rows * rowBytes;
  const isPadding = bytes.subarray(rows * rowBytes).every((byte) => [0, 0x0a, 0x0d, 0x1a].includes(byte));
  return {
    numbers: column(0),
    stamps: column(4).map((stamp) => unless(BLANK_STAMP, stamp)),
    stored: valueReader(bytes, config, placeOf),
    leftOver: isPadding ? undefined : `${plural(rest, "byte")} of a row of ${rowBytes}`,
  };
}

function valueReader(
  bytes: Buffer,
  { dataType, revision, channels }: Config,
  placeOf: (sample: number, channel: number) => number,
): Samples["stored"] {
  if (dataType === "BINARY32") return (sample, at) => unless(-(2 ** 31), bytes.readInt32LE(placeOf(sample, at)));
  if (dataType === "FLOAT32") {
    return (sample, at) => {
      const value = bytes.readFloatLE(placeOf(sample, at));
      return Math.abs(value) < FLOAT_MARKER ? value : Number.NaN;
    };
  }
  const signed = (sample: number, at: number) => bytes.readInt16LE(placeOf(sample, at));
  if (revision > 1991) return (sample, at) => unless(-(2 ** 15), signed(sample, at));
  // The marker of 1991 is FFFF. With a sign that is also -1, which every waveform passes, so a whole row must have it.
  return (sample, at) => {
    if (channels[at].min >= 0) return unless(0xffff, bytes.readUInt16LE(placeOf(sample, at)));
    const value = signed(sample, at);
    const isMarked = value === -1 && channels.length > 2 && channels.every((_, other) => signed(sample, other) === -1);
    return isMarked ? Number.NaN : unless(-(2 ** 15), value);
  };
}
