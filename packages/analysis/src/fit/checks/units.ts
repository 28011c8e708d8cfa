// Series that follow the signal, but on another scale. Sound sensors have unequal gains, so a gain alone proves nothing:
// it must be one that a change of unit gives, and set its sensor well apart from others that agree.
import { range } from "@dackf/estimation";
import { best, deviation, mean, median, quantile, sum } from "../../statistics.ts";
import { isReal, mostlyRests, type Overlap, type Series } from "./series.ts";

/** A series that reads about `gain` times what the others do, plus `offset`. */
export interface Rescaling {
  readonly place: number;
  readonly gain: number;
  readonly offset: number;
  /** Its likely unit, and the others'. */
  readonly units?: readonly [string, string];
}

type Conversion = Omit<Rescaling, "place">;

/** From every unit to every other, given each in terms of the first. */
function conversions(units: Readonly<Record<string, readonly [gain: number, offset: number]>>): Conversion[] {
  const entries = Object.entries(units);
  return entries.flatMap(([to, [gain, offset]]) =>
    entries
      .filter(([from]) => from !== to)
      .map(([from, base]) => ({
        gain: gain / base[0],
        offset: offset - (gain * base[1]) / base[0],
        units: [to, from] as const,
      })),
  );
}

const TEMPERATURES = conversions({ "°C": [1, 0], "°F": [1.8, 32], kelvin: [1, 273.15] });
const SPEEDS = conversions({ "m/s": [1, 0], knots: [1.94384, 0], mph: [2.23694, 0], "km/h": [3.6, 0] }).filter(
  ({ units }) => units?.includes("m/s"),
);
/** Sound gains seldom differ by as much as this from the network's usual one, and a metric prefix gives more. */
const WIDEST_GAIN = 9;

/** `places` are those of one component's series that follow the signal. */
export function findRescalings(
  all: readonly Series[],
  levels: readonly (readonly Overlap[])[],
  places: readonly number[],
): Rescaling[] {
  const found: Rescaling[] = [];
  for (const find of [otherTemperatures, farScales, otherSpeeds]) {
    const rest = places.filter((place) => !found.some((each) => each.place === place));
    found.push(...find(new Scales(all, levels, rest)));
  }
  return found;
}

class Scales {
  /** Those that are correlated well enough with another to show their gain. */
  readonly places: readonly number[];
  /** Each series' correlation with the signal, by place. */
  private readonly loadings: number[];

  constructor(
    readonly all: readonly Series[],
    readonly levels: readonly (readonly Overlap[])[],
    places: readonly number[],
  ) {
    const isClear = ({ count, correlation }: Overlap) => count >= 20 && correlation > Math.max(0.4, 4 / count ** 0.5);
    this.places = places.filter((a) => !mostlyRests(all[a]) && places.some((b) => a !== b && isClear(levels[a][b])));
    // Two series are correlated by the product of their loadings.
    this.loadings = all.map(() => 0.8);
    for (const _ of range(30))
      for (const a of this.places) {
        const peers = this.peersOf(a);
        const fitted =
          sum(peers.map((b) => levels[a][b].correlation * this.loadings[b])) /
          sum(peers.map((b) => this.loadings[b] ** 2));
        this.loadings[a] = Math.min(0.99999, (this.loadings[a] + fitted) / 2);
      }
  }

  peersOf(a: number, among = this.places): number[] {
    return among.filter((b) => a !== b && this.levels[a][b].count >= 20);
  }

  /** The logarithm of `a`'s gain over `b`'s. */
  gain(a: number, b: number): number {
    const [own, other] = this.levels[a][b].deviations;
    // With no third to tell signal from noise, the two are taken to be equally noisy.
    return Math.log(own / other) + (this.places.length > 2 ? Math.log(this.loadings[a] / this.loadings[b]) : 0);
  }

  /** The logarithm of a series' noise over its signal, which no change of unit alters. */
  noisiness(a: number): number {
    return Math.log(1 / this.loadings[a] ** 2 - 1) / 2;
  }

  /** The same for the root mean square without noise, which a steady wind makes far more precise. */
  size(a: number, b: number): number {
    const { means, deviations } = this.levels[a][b];
    const [own, other] = [a, b].map((place, side) =>
      Math.hypot(means[side].re, means[side].im, this.loadings[place] * deviations[side]),
    );
    return Math.log(own / other);
  }

  /** Against the median of `among`. */
  gainAmong(a: number, among = this.places): number {
    return median(among.filter((b) => this.levels[a][b].count >= 20).map((b) => this.gain(a, b)));
  }
}

/** Their offsets give these away, even between two sensors. Of two equal camps, the one that reads lower is taken to be right. */
function otherTemperatures(scales: Scales): Rescaling[] {
  const converts = (a: number, b: number, { gain, offset, units }: Conversion) => {
    const [own, other] = scales.levels[a][b].means;
    const degrees = Math.abs(own.re - (gain * other.re + offset)) / (units?.[0] === "°F" ? 1.8 : 1);
    const isNearer = degrees < Math.abs(own.re - other.re) / 4;
    const isClear = scales.places.length > 2 || scales.levels[a][b].correlation > 0.6;
    return (
      isClear && degrees < 4 && isNearer && Math.abs(scales.gain(a, b) - Math.log(gain)) < (gain === 1 ? 0.7 : 0.3)
    );
  };
  const places = scales.places.filter((place) => isReal(scales.all[place]));
  return places.flatMap((place) => {
    const peers = scales.peersOf(place, places);
    const votes = (conversion: Conversion) => peers.filter((peer) => converts(place, peer, conversion)).length;
    const likeliest = best(TEMPERATURES, (each) => votes(each) + (each.units?.[1] === "°C" ? 0.5 : 0)) as Conversion;
    const camp = 1 + peers.length - sum(TEMPERATURES.map(votes));
    const losesTie = likeliest.offset > 0;
    return votes(likeliest) + (losesTie ? 0.5 : 0) > camp ? [{ place, ...likeliest }] : [];
  });
}

function farScales(scales: Scales): Rescaling[] {
  const { places } = scales;
  const sorted = [...places].sort((a, b) => scales.gainAmong(a) - scales.gainAmong(b));
  const usual = sorted[(sorted.length - 1) >> 1];
  // Two sound sensors may lie at opposite ends of the usual range.
  const widest = places.length > 2 ? WIDEST_GAIN : WIDEST_GAIN ** 1.5;
  return scales
    .peersOf(usual)
    .filter((place) => Math.abs(scales.gain(place, usual)) > Math.log(widest))
    .map((place) => ({ place, gain: Math.exp(scales.gain(place, usual)), offset: 0 }));
}

function otherSpeeds(scales: Scales): Rescaling[] {
  const { all, places } = scales;
  const couldBeSpeed = (series: Series) => !isReal(series) || quantile(series.re, 0.05) >= 0;
  if (!places.every((place) => couldBeSpeed(all[place]))) return [];
  const gains = all.map((_, place) => (places.includes(place) ? scales.gainAmong(place) : 0));
  const rising = [...places].sort((a, b) => gains[a] - gains[b]);
  // The suspects are the few with the highest gains, or the lowest.
  for (let few = places.length >> 1; few >= 1 && places.length > 2; few--)
    for (const order of [rising, [...rising].reverse()]) {
      const usual = order.slice(0, -few);
      const found = order.slice(-few).map((place) => asOtherSpeed(scales, place, usual));
      if (found.every((each) => each !== undefined)) return found;
    }
  return [];
}

function asOtherSpeed(scales: Scales, place: number, usual: readonly number[]): Rescaling | undefined {
  const peers = usual.filter((peer) => scales.levels[place][peer].count >= 50);
  if (peers.length < 2) return undefined;
  const sizes = peers.map((peer) => scales.size(place, peer));
  const [size, spread] = [mean(sizes), deviation(sizes)];
  if (Math.abs(size) < Math.log(1.6) || Math.abs(scales.gainAmong(place, peers) - size) > 0.2) return undefined;
  const conversion = best(SPEEDS, ({ gain }) => -Math.abs(Math.log(gain) - size)) as Conversion;
  const misfit = Math.abs(Math.log(conversion.gain) - size);
  // A unit scales the noise too, so the sensor should be as noisy for its signal as the others are.
  const noisiness = peers.map((peer) => scales.noisiness(peer));
  const noiseMisfit = Math.abs(scales.noisiness(place) - mean(noisiness));
  const isAsNoisy = Math.max(noiseMisfit, deviation(noisiness)) < 0.35;
  const mayBeAsNoisy = noiseMisfit < 0.35 + 2 * deviation(noisiness);
  // A sheltered station often reads half of what the others do, so a low reader counts only if the match is exact.
  const apart = Math.min(size, Math.log(2.4)) / spread;
  const isConverted =
    (isAsNoisy && apart > 3 + 2 / (peers.length - 1) && misfit < 0.08 + 2 * spread) ||
    (mayBeAsNoisy && apart > 8 + 24 / (peers.length - 1) ** 2 && misfit < 0.02 + 2 * spread) ||
    (spread < 0.025 && misfit < 0.02);
  return isConverted ? { place, ...conversion } : undefined;
}
