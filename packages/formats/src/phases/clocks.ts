// Puts every node on one clock: that of the first node's file, in seconds from its zero.
import type { ReadContext } from "../context.ts";
import { parseSignedDuration } from "../text/durations.ts";
import { parseReal } from "../text/numbers.ts";
import { firstFew } from "../text/words.ts";
import { type StepTimes, speller } from "../times/step-times.ts";
import type { NodeVoltage, Span } from "./node-voltage.ts";
import { findOnset } from "./onset.ts";
import { type Source, unitSeconds } from "./source.ts";
import { ofNode, type PhasesSpec } from "./spec.ts";

export interface Recorder {
  readonly source: Source;
  /** Each has a waveform. */
  readonly voltages: readonly NodeVoltage[];
}

export interface PlacedNode {
  readonly voltage: NodeVoltage;
  /** Added to its own times. */
  readonly offset: number;
  /** From its waveform's first sample to its last, with that added. */
  readonly span: Span;
}

/** A duration such as "5s", or a number of seconds. */
export function secondsOf(given: number | string): number {
  return typeof given === "number" ? given : (parseReal(given) ?? (parseSignedDuration(given) ?? Number.NaN) / 1000);
}

export function describeSeconds(seconds: number): string {
  return `${Number(seconds.toFixed(6))} s`;
}

export class CommonClock {
  readonly nodes: readonly PlacedNode[];
  readonly times: StepTimes["times"];
  private readonly zero: number;
  /** Zones can be taken off only if every record has one. */
  private readonly isUtc: boolean;

  constructor(
    private readonly context: ReadContext,
    private readonly spec: PhasesSpec,
    private readonly recorders: readonly Recorder[],
  ) {
    const { source: first } = recorders[0];
    this.isUtc = recorders.every(({ source }) => source.zone !== undefined || source.times.hasZone);
    this.times = { ...first.times, hasZone: this.isUtc };
    this.zero = this.zeroOf(first);
    const offsets = spec.align ? this.aligned(spec.align) : recorders.map(({ source }) => this.ownOffset(source));
    this.nodes = recorders.flatMap(({ voltages }, at) =>
      voltages.map((voltage): PlacedNode => {
        const offset = offsets[at] + secondsOf(ofNode(spec.shift ?? 0, voltage.id) ?? 0);
        const { spans } = voltage;
        return { voltage, offset, span: [spans[0][0] + offset, spans[spans.length - 1][1] + offset] };
      }),
    );
    this.checkOverlap();
    if (!spec.align && spec.shift === undefined) this.warnOfOtherOnsets(offsets);
  }

  /** A time as the first file counts it, less its origin. */
  counted(seconds: number): number {
    return this.zero + seconds / unitSeconds(this.times);
  }

  spell(seconds: number): string {
    return speller(this.times, this.zero)(this.counted(Math.round(1e9 * seconds) / 1e9), false);
  }

  private zeroOf({ zero, zone = 0 }: Source): number {
    return this.isUtc ? zero - zone : zero;
  }

  private ownOffset(source: Source): number {
    const { times } = this;
    if (source.times.areDates !== times.areDates) {
      this.context.refuse(
        "file",
        `of ${this.recorders[0].source.path} and ${source.path}, only one has dates, so their times cannot be compared. Set align to start, trigger or onset`,
      );
    }
    const [own, common] = [source.times, times].map(unitSeconds);
    const origins = source.times.origin * own - times.origin * common;
    return (
      origins +
      (own === common ? (this.zeroOf(source) - this.zero) * own : this.zeroOf(source) * own - this.zero * common)
    );
  }

  private aligned(align: NonNullable<PhasesSpec["align"]>): number[] {
    const marks = this.recorders.map((recorder) => this.markOf(recorder, align));
    const offsets = marks.map((mark) => marks[0] - mark);
    const moves = this.recorders.map(({ source, voltages }, at) => {
      const found = align === "start" ? "" : ` at ${describeSeconds(marks[at])} into ${source.path}`;
      const isComparable = source.times.areDates === this.times.areDates;
      const shift = isComparable ? `, with a shift of ${describeSeconds(offsets[at] - this.ownOffset(source))}` : "";
      return `${firstFew(voltages.map(({ id }) => id))}${found}${shift}`;
    });
    const moment = align === "onset" ? "onset of their first disturbance" : align;
    this.context.note(`aligned the records on the ${moment}: ${moves.join("; ")}`);
    return offsets;
  }

  private markOf({ source, voltages }: Recorder, align: NonNullable<PhasesSpec["align"]>): number {
    const { path, trigger } = source;
    const { times } = voltages[0].phases[0].trace;
    const { refuse } = this.context;
    if (align === "start") return times[0];
    if (align === "onset")
      return (
        onsetOf(voltages) ??
        refuse(
          "align",
          `no disturbance was found after a steady cycle in ${path}. Line up the records with shift instead`,
        )
      );
    if (trigger !== undefined && trigger >= 0 && trigger <= times[times.length - 1]) return trigger;
    return refuse("align", `${path} has no trigger within its samples. Align on the start or the onset, or use shift`);
  }

  private checkOverlap(): void {
    const inOrder = this.nodes.toSorted((a, b) => a.span[0] - b.span[0]);
    const latestStart = inOrder[inOrder.length - 1].span[0];
    if (inOrder.every(({ span }) => span[1] >= latestStart)) return;
    const spans = firstFew(
      inOrder.map(({ voltage, span }) => `${voltage.id} from ${this.spell(span[0])} to ${this.spell(span[1])}`),
    );
    const cure = "If the recorders' clocks differ, set shift, or align: onset";
    let reached = inOrder[0].span[1];
    for (const { span } of inOrder) {
      if (span[0] > reached)
        this.context.refuse(
          this.spec.shift === undefined ? "file" : "shift",
          `the waveforms do not overlap: ${spans}. ${cure}`,
        );
      reached = Math.max(reached, span[1]);
    }
    this.context.warn(`the waveforms never all overlap: ${spans}. ${cure}`);
  }

  /** Clocks may be wrong by less than the records are long. */
  private warnOfOtherOnsets(offsets: readonly number[]): void {
    const { recorders } = this;
    if (new Set(recorders.map(({ source }) => source.path)).size < 2) return;
    const onsets = recorders
      .flatMap(({ source, voltages }, at) => {
        const onset = onsetOf(voltages);
        return onset === undefined ? [] : [{ path: source.path, time: onset + offsets[at] }];
      })
      .sort((a, b) => a.time - b.time);
    const [first, last] = [onsets[0], onsets[onsets.length - 1]];
    if (first && last.time - first.time > recorders[0].voltages[0].cycle) {
      this.context.warn(
        `the first disturbance comes ${describeSeconds(last.time - first.time)} later in ${last.path} than in ${first.path}. If it is one event, set align: onset. If their clocks are right, set shift: 0`,
      );
    }
  }
}

function onsetOf(voltages: readonly NodeVoltage[]): number | undefined {
  return voltages.flatMap((voltage) => findOnset(voltage) ?? []).sort((a, b) => a - b)[0];
}
