import { turned } from "@dackf/estimation";
import { EMPTY, meanOf, pushed, type Window } from "./cycle.ts";

/** For the real and the imaginary part: the demodulated voltage, its mean over a cycle, and the mean of that. */
export type PhasorMeter = readonly (readonly [Window, Window, Window])[];

export const IDLE_METER: PhasorMeter = [0, 1].map(() => [EMPTY, EMPTY, EMPTY]);

/** The meter after one more reading. Each window starts to fill once the one before it is full. */
export function metered(meter: PhasorMeter, reading: Float64Array, step: number, samples: number): PhasorMeter {
  const { re, im } = turned({ re: reading[0], im: reading[1] }, -2 * Math.PI * ((step / samples) % 1));
  const passedOn = (window: Window, next: Window, length: number) =>
    window.length >= samples ? pushed(next, meanOf(window, samples), length) : next;
  return meter.map(([voltages, means, phasors], part) => {
    const first = pushed(voltages, part === 0 ? re : im, samples);
    const second = passedOn(first, means, samples);
    return [first, second, passedOn(second, phasors, Math.round(samples) + 1)];
  });
}

/** The radians that the phasor has turned in a step, on average over a cycle. It takes three cycles to say. */
export function turnOf([[, , re], [, , im]]: PhasorMeter, samples: number): number | undefined {
  const lag = Math.round(samples);
  if (re.length <= lag) return undefined;
  return Math.atan2(im[0] * re[lag] - re[0] * im[lag], re[0] * re[lag] + im[0] * im[lag]) / lag;
}
