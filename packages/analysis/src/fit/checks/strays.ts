// Which series follow one signal. The fitted model cannot say, since it may have taken the odd one for the signal.
// Nor can the readings' correlation, since any two slow series seem correlated. Their changes do not.
import { range } from "@dackf/estimation";
import { best, sum } from "../../statistics.ts";
import { changes, mostlyRests, type Overlap, overlap, overlaps, type Series } from "./series.ts";

/** Changes are taken over this share of the recording: long enough to rise above the noise, and short enough to be many. */
const SPAN = 1 / 40;
/** Two series with fewer changes in common are not judged. */
const LEAST_SHARED = 30;

/** Whether a series goes up by the same amount at nearly every step, as a record number or a second clock does. */
export function isCounter(series: Series): boolean {
  const rises = changes(series, 1).re.filter((rise) => !Number.isNaN(rise));
  const usual = rises.slice().sort()[rises.length >> 1];
  const steady = rises.filter((rise) => Math.abs(rise - usual) < 1e-6 * Math.abs(usual));
  return rises.length >= 10 && steady.length >= 0.9 * rises.length;
}

export class Agreement {
  private readonly moves: readonly (readonly Overlap[])[];
  /** The least share of each series' changes that is no white noise. */
  private readonly smoothness: readonly number[];
  /** The same, but also going by what it shares with other series. */
  private readonly clarity: readonly number[];
  private readonly rests: readonly boolean[];

  constructor(
    private readonly all: readonly Series[],
    private readonly levels: readonly (readonly Overlap[])[],
  ) {
    const changed = all.map((series) => changes(series, Math.max(3, Math.round(SPAN * series.re.length))));
    const surely = ({ correlation, count }: Overlap) => Math.max(0, correlation - 2 / Math.sqrt(count));
    this.rests = all.map(mostlyRests);
    this.moves = overlaps(changed);
    this.smoothness = changed.map((series) => surely(overlap(series, series, 1)));
    this.clarity = this.moves.map((row, a) =>
      Math.max(this.smoothness[a], ...row.map((pair, b) => (a === b ? 0 : surely(pair) ** 2))),
    );
  }

  /**
   * Splits one component's series, given by their places, into groups that each follow a signal of their own, the largest first.
   * A series that is too noisy or too short to judge stays with the first.
   */
  groups(places: readonly number[]): number[][] {
    const circleOf = (a: number) => places.filter((b) => a === b || this.agree(a, b));
    const hub = best(places, (a) => sum(circleOf(a).map((b) => 1 + this.clarity[b] / places.length)));
    if (hub === undefined) return [];
    const core = circleOf(hub);
    const strays = places.filter((a) => a !== hub && core.filter((b) => this.differ(a, b)).length > core.length / 2);
    return [places.filter((a) => !strays.includes(a)), ...this.groups(strays)];
  }

  private agree(a: number, b: number): boolean {
    const { count } = this.moves[a][b];
    return this.correlation(a, b) > Math.max(0.3, 3 / Math.sqrt(count)) && !this.differ(a, b);
  }

  /** A node may see the components in another order, or mixed. */
  private correlation(a: number, b: number): number {
    const towards = (from: number, to: number) =>
      range(this.all.length)
        .filter((other) => this.all[other].node === this.all[to].node)
        .map((other) => this.moves[from][other].correlation);
    return Math.min(Math.hypot(...towards(a, b)), Math.hypot(...towards(b, a)));
  }

  private differ(a: number, b: number): boolean {
    const { count } = this.moves[a][b];
    if (a === b || count < LEAST_SHARED || this.readAlike(a, b)) return false;
    // A shower may pass one gauge by.
    if (this.rests[a] && this.rests[b]) return false;
    // Sensors of one signal, with white noise, are correlated by at least the mean of their smoothness.
    const due = Math.sqrt(this.smoothness[a] * this.smoothness[b]);
    const least =
      this.isFar(a, b) && this.isFar(b, a) && due > 2 / Math.sqrt(count)
        ? 0.65 * due
        : 0.6 * due - 1 / Math.sqrt(count);
    return this.correlation(a, b) < least || this.ignores(a, b) || this.ignores(b, a);
  }

  /** Stations far apart may share the seasons, and little else. */
  private readAlike(a: number, b: number): boolean {
    const { correlation, deviations } = this.levels[a][b];
    const least = Math.min(...deviations);
    return correlation > 0.7 && Math.max(...deviations) < 2 * least && this.levelGap(a, b) < 2 * least;
  }

  /** Whether `a` shows no sign of `b`'s clear signal, when noise cannot be what hides it. */
  private ignores(a: number, b: number): boolean {
    const { count } = this.moves[a][b];
    const [correlation, error] = [this.correlation(a, b), 1 / Math.sqrt(count)];
    if (correlation > Math.min(0.4, 4 * error)) return false;
    const highestGain = (pair: Overlap, shared: number) =>
      ((shared + 3 * error) * pair.deviations[0]) / (this.clarity[b] * pair.deviations[1]);
    const level = this.levels[a][b];
    return (
      highestGain(this.moves[a][b], correlation) < 0.25 ||
      (Math.max(correlation, level.correlation) < 2.5 * error && highestGain(level, level.correlation) < 0.35) ||
      (this.isFar(a, b) && this.clarity[b] > Math.max(0.3, 4 * error) && correlation < 3 * error)
    );
  }

  /** Whether `a`'s readings lie far outside the range of `b`'s. */
  private isFar(a: number, b: number): boolean {
    const [own, other] = this.levels[a][b].deviations;
    return Math.max(own, this.levelGap(a, b)) > 20 * other;
  }

  private levelGap(a: number, b: number): number {
    const [first, second] = this.levels[a][b].means;
    return Math.hypot(first.re - second.re, first.im - second.im);
  }
}
