// The samples that a data file holds, against those that its configuration declares.
import { InputError } from "@dackf/estimation";
import { count, plural } from "../text/words.ts";
import type { Config, DeclaredRate } from "./config.ts";
import type { Samples } from "./samples.ts";

export interface Numbering {
  /** For each row that belongs to the record, its place among the samples that were taken, from 0. Lost rows leave a jump. */
  readonly places: Float64Array;
  /** The last of them reaches the last row. */
  readonly rates: readonly DeclaredRate[];
}

export function numberSamples(
  path: string,
  { numbers, leftOver }: Samples,
  config: Config,
  warn: (message: string) => void,
): Numbering {
  const rates = cumulative(path, config.rates, numbers.length);
  const declared = rates.at(-1)?.last || numbers.length;
  let rows = Math.min(declared, numbers.length);
  while (rows < numbers.length && numbers[rows] === numbers[rows - 1] + 1) rows++;
  const places = placesOf(path, numbers.subarray(0, rows), declared, config);
  const reached = rows > 0 ? places[rows - 1] + 1 : 0;
  if (rows === 0 || reached < declared) {
    throw new InputError(
      `${path}: the data is cut short: it holds ${count(rows)} of the ${count(declared)} samples that are declared${leftOver ? `, and then ${leftOver}` : ""}`,
    );
  }
  // Recorders that count from 0 declare one too few.
  if (reached > declared + 1)
    warn(`it declares ${count(declared)} samples and has ${count(reached)}, and all were read`);
  if (reached > rows) warn(`its samples' numbers skip ${plural(reached - rows, "sample")}`);
  if (rows < numbers.length || leftOver)
    warn(
      `skipped what follows its last sample: ${rows < numbers.length ? plural(numbers.length - rows, "row") : leftOver}`,
    );
  return { places, rates: [...rates.slice(0, -1), { rate: rates.at(-1)?.rate ?? 0, last: reached }] };
}

/** Some recorders give each rate's own number of samples, in place of its last sample. */
function cumulative(path: string, rates: readonly DeclaredRate[], rows: number): readonly DeclaredRate[] {
  let total = 0;
  const summed = rates.map(({ rate, last }) => {
    total += last;
    return { rate, last: total };
  });
  if (total === rows) return summed;
  const early = rates.findIndex(({ last }, at) => at > 0 && last < rates[at - 1].last);
  if (early < 0) return rates;
  throw new InputError(
    `${path}: rate ${early + 1} is declared to end at sample ${count(rates[early].last)}, before rate ${early} does`,
  );
}

function placesOf(path: string, numbers: Float64Array, declared: number, config: Config): Float64Array {
  const byRow = numbers.map((_, row) => row);
  if (numbers.every((number) => number === numbers[0]) && !(numbers[0] > 1)) return byRow;
  const places = byRow.slice();
  let inOrder = 0;
  let odd: number | undefined;
  for (let row = 1; row < numbers.length; row++) {
    const jump = numbers[row] - numbers[row - 1];
    // A counter may start again, at a new rate or when it is full.
    const startsAgain = jump < 0 && numbers[row] <= 1;
    places[row] = places[row - 1] + (startsAgain ? 1 : jump);
    if (jump === 1) inOrder++;
    else if (!startsAgain && !(Number.isInteger(jump) && jump > 0 && places[row] <= declared)) odd ??= row;
  }
  const { dataType, channels, statusNames } = config;
  if (dataType !== "ASCII" && inOrder < (numbers.length - 1) / 2) {
    throw new InputError(
      `${path}: the data does not fit its configuration: as ${dataType} rows of ${channels.length} analog and ${statusNames.length} status channels, its samples are numbered ${numbers.subarray(0, 3).join(", ")}, …`,
    );
  }
  if (odd === undefined) return places;
  throw new InputError(
    `${path}: the samples are out of order: row ${count(odd + 1)} is numbered ${numbers[odd]}, after ${numbers[odd - 1]}`,
  );
}
