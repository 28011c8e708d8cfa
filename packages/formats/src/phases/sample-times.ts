import { range } from "@dackf/estimation";
import type { Findings } from "../recordings/findings.ts";
import type { Series } from "../recordings/series.ts";
import { areRising, evenTimes, roundingUnit } from "../times/even-times.ts";

/** In seconds: the coarsest unit that a waveform's times could be rounded to, and the finest that matters. */
const [COARSEST, FINEST] = [1e-2, 1e-7];

/** A column's samples in order, and their times in seconds, with any rounding to a `unit` undone. */
export function sampleTimes(series: Series, findings: Findings, inSeconds: (time: number) => number) {
  const timed = (order: readonly number[]) => {
    const written = Float64Array.from(order, (at) => inSeconds(series.timeOf(at)));
    const unit = roundingUnit(written, COARSEST, FINEST);
    const times = evenTimes(written, unit);
    const moved = times.reduce((most, time, at) => Math.max(most, Math.abs(time - written[at])), 0);
    return { order, written, times, unit, moved };
  };
  const order = series.inOrder();
  const shareTimes = order.slice(1).some((at, before) => {
    return series.timeOf(at) === series.timeOf(order[before]) && !series.isSame(at, order[before]);
  });
  // Different samples may share a time only if it is rounded to more than their period.
  if (shareTimes) {
    const coarse = timed(order);
    const { times, unit } = coarse;
    if (areRising(times) && times[times.length - 1] - times[0] < unit * (times.length - 1)) return coarse;
  }
  const settled = timed(range(series.settle(findings).length));
  return areRising(settled.times) ? settled : { ...settled, times: settled.written, moved: 0 };
}
