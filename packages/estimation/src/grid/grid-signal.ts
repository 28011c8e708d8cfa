// The voltages of a simulated three-phase grid, without noise. Each step's follow from the script alone.

import type { Complex } from "../algebra/complex-matrix.ts";
import { type SagType, type Sequences, sequencesOf, turned } from "./sags.ts";

export const THREE_PHASE = "three-phase";

/** Both in hertz. */
export type GridConstants = { readonly frequency: number; readonly sampleRate: number };

/** Lists by node have null for a node that is left alone. */
export interface GridScript {
  /** In order. From step `at` the frequency goes evenly to `to`, which it reaches `over` steps later. The first is at step 1. */
  readonly frequencies: readonly { readonly at: number; readonly to: number; readonly over: number }[];
  /** In order. Where several hold, a node has the latest. */
  readonly sags: readonly {
    readonly at: number;
    readonly until?: number;
    readonly type: SagType;
    readonly odd: number;
    readonly voltages: readonly (Complex | null)[];
  }[];
  /** Each turns a node's voltages for good. Those at step 1 are the nodes' own angles. */
  readonly jumps: readonly { readonly at: number; readonly radians: readonly (number | null)[] }[];
  readonly harmonics: readonly { readonly order: number; readonly size: number }[];
}

/** A stretch of steps in which the frequency changes by the same in each. `turns` is the phase at the step before it. */
interface Stretch {
  readonly from: number;
  readonly frequency: number;
  readonly slope: number;
  readonly turns: number;
}

const BALANCED = sequencesOf("A", { re: 1, im: 0 }, 0);

export class GridSignal {
  private readonly stretches: Stretch[] = [];

  constructor(
    private readonly constants: GridConstants,
    private readonly script: GridScript,
  ) {
    script.frequencies.forEach(({ at, to, over }, place) => {
      const next = script.frequencies[place + 1]?.at ?? Number.POSITIVE_INFINITY;
      const before = at > 1 || place > 0 ? this.frequencyAt(Math.max(1, at - 1)) : to;
      if (over > 0) this.begin(at, before, (to - before) / over);
      if (over === 0 || at + over < next) this.begin(at + over, to, 0);
    });
  }

  frequencyAt(step: number): number {
    const { from, frequency, slope } = this.stretchAt(step);
    return frequency + slope * (step - from);
  }

  /** A node's Clarke voltage, ⅔ (va + a vb + a² vc), and the mean of its three phases. */
  voltageAt(step: number, node: number): { clarke: Complex; zeroSequence: number } {
    let angle = 2 * Math.PI * this.turnsAt(step);
    for (const { at, radians } of this.script.jumps) if (at <= step) angle += radians[node] ?? 0;
    const { positive, negative, zero } = this.sequencesAt(step, node);
    // y = V₊ z + (V₋ z)*
    const [forward, backward] = [turned(positive, angle), turned(negative, angle)];
    const clarke = { re: forward.re + backward.re, im: forward.im - backward.im };
    let zeroSequence = turned(zero, angle).re;
    for (const { order, size } of this.script.harmonics) {
      // A balanced harmonic turns forwards, backwards or not at all, by its order.
      const sense = [0, 1, -1][order % 3];
      if (sense === 0) zeroSequence += size * Math.cos(order * angle);
      else clarke.re += size * Math.cos(order * angle);
      clarke.im += sense * size * Math.sin(order * angle);
    }
    return { clarke, zeroSequence };
  }

  private sequencesAt(step: number, node: number): Sequences {
    const sag = this.script.sags.findLast(
      ({ at, until = Number.POSITIVE_INFINITY, voltages }) => at <= step && step < until && voltages[node],
    );
    const V = sag?.voltages[node];
    return sag && V ? sequencesOf(sag.type, V, sag.odd) : BALANCED;
  }

  /** The sum of f T over the steps so far, less its whole turns. */
  private turnsAt(step: number): number {
    const { from, frequency, slope, turns } = this.stretchAt(step);
    const count = step - from + 1;
    return (turns + (count * (frequency + (slope * (count - 1)) / 2)) / this.constants.sampleRate) % 1;
  }

  private begin(from: number, frequency: number, slope: number): void {
    this.stretches.push({ from, frequency, slope, turns: from > 1 ? this.turnsAt(from - 1) : 0 });
  }

  private stretchAt(step: number): Stretch {
    return this.stretches.findLast(({ from }) => from <= step) ?? this.stretches[0];
  }
}
