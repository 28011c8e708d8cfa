import { InputError } from "@dackf/estimation";
import { parseReal } from "../text/numbers.ts";
import { count, plural, quoted } from "../text/words.ts";
import type { Config } from "./config.ts";
import { fieldsOf, filledLines } from "./config-lines.ts";
import { type Part, textOf } from "./parts.ts";
import { BLANK_STAMP, checkSize, type Samples } from "./samples.ts";

/** Room for the commas that a spreadsheet pads lines with. */
const SPARE_FIELDS = 64;

/** Each line has a sample's number, its stamp, and then a field for every channel. */
export async function asciiSamples(data: Part, config: Config): Promise<Samples> {
  const { path, firstLine, bytes } = data;
  const { channels, statusNames, revision } = config;
  if (bytes.length >= 4 && bytes.readUInt32LE() <= 1)
    throw new InputError(`${path}: the data is binary, and the configuration says ASCII`);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: the end-of-file mark of DOS
  const saved = (await textOf(data, "utf-8")).replace(/\x1a/g, "");
  // A spreadsheet may have saved it with another separator.
  const text = saved.includes(",") ? saved : saved.replace(/[;\t]/g, ",");
  const width = 2 + channels.length + statusNames.length;
  let lines = 0;
  for (const _ of filledLines(text, firstLine)) lines++;
  // A whole row has at least its commas.
  const most = Math.min(lines, Math.ceil(text.length / width));
  checkSize(path, most, config);
  const [numbers, stamps, values] = [1, 1, channels.length].map((size) => new Float64Array(size * most));
  // A channel whose range goes past the marker may really have that value.
  const marker = revision > 1991 ? 99_999 : 999_999;

  let rows = 0;
  for (const line of filledLines(text, firstLine)) {
    const fields = fieldsOf(line.text, width + SPARE_FIELDS);
    if (fields.length < width || fields.slice(width).some(Boolean)) {
      const isCut = rows > 0 && rows === lines - 1 && fields.length < width;
      throw new InputError(
        `${path}:${line.number}: ${isCut ? "the file is cut short: " : ""}this row has ${plural(fields.length, "field")} between commas, and a sample's number, its stamp and ${count(width - 2)} channels make ${count(width)}`,
      );
    }
    const numberAt = (at: number) => {
      const value = at > 0 && /^(nan)?$/i.test(fields[at]) ? Number.NaN : parseReal(fields[at]);
      if (value !== undefined && Math.abs(value) !== Number.POSITIVE_INFINITY) return value;
      const what = ["the sample's number", "the stamp"][at] ?? `channel ${at - 1}`;
      throw new InputError(`${path}:${line.number}: ${what} is ${quoted(fields[at])}, which is not a number`);
    };
    numbers[rows] = numberAt(0);
    stamps[rows] = numberAt(1) === BLANK_STAMP ? Number.NaN : numberAt(1);
    channels.forEach(({ max }, at) => {
      const value = numberAt(2 + at);
      values[rows * channels.length + at] = value === marker && max <= marker ? Number.NaN : value;
    });
    rows++;
  }
  return { numbers, stamps, stored: (sample, channel) => values[sample * channels.length + channel] };
}
