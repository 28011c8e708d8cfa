import type { Complex } from "../algebra/complex-matrix.ts";

/** Bollen's seven types of voltage sag. */
export const SAG_TYPES = ["A", "B", "C", "D", "E", "F", "G"] as const;
export type SagType = (typeof SAG_TYPES)[number];

/** Three phasors of phase a, which add up to any three phase voltages. */
export interface Sequences {
  readonly positive: Complex;
  readonly negative: Complex;
  readonly zero: Complex;
}

/** How much of the drop, 1 − V, each type adds to the positive, the negative and the zero sequence. */
const SHARES: Readonly<Record<SagType, readonly [number, number, number]>> = {
  A: [-1, 0, 0],
  B: [-1 / 3, -1 / 3, -1 / 3],
  C: [-1 / 2, 1 / 2, 0],
  D: [-1 / 2, -1 / 2, 0],
  E: [-2 / 3, 1 / 3, 1 / 3],
  F: [-2 / 3, -1 / 3, 0],
  G: [-2 / 3, 1 / 3, 0],
};

const THIRD_OF_A_TURN = (2 * Math.PI) / 3;

export function turned({ re, im }: Complex, radians: number, factor = 1): Complex {
  const [cos, sin] = [factor * Math.cos(radians), factor * Math.sin(radians)];
  return { re: re * cos - im * sin, im: re * sin + im * cos };
}

/** Per unit, for the characteristic voltage V. `odd` is the phase that differs from the other two, from 0 for a. */
export function sequencesOf(type: SagType, V: Complex, odd: number): Sequences {
  const drop = { re: 1 - V.re, im: -V.im };
  const [positive, negative, zero] = SHARES[type];
  return {
    positive: { re: 1 + positive * drop.re, im: positive * drop.im },
    negative: turned(drop, odd * THIRD_OF_A_TURN, negative),
    zero: turned(drop, -odd * THIRD_OF_A_TURN, zero),
  };
}

/** The three phase voltages with this Clarke voltage and this mean. */
export function phaseVoltages(clarke: Complex, zeroSequence: number): number[] {
  return [0, 1, 2].map((phase) => turned(clarke, -phase * THIRD_OF_A_TURN).re + zeroSequence);
}
