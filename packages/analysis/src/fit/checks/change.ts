import { sum } from "../../statistics.ts";

/** Under a right model, the squared standardised innovations average 1. Real weather takes them to about 1.5. */
const MOST_MISFIT = 2.5;

export interface Misfits {
  /** For each step, the sum of its squared standardised innovations. */
  readonly misfits: readonly number[];
  /** For each step, how many real numbers were read. */
  readonly counts: readonly number[];
}

/**
 * The step from which the held-out readings are far less likely than the model expects, if they are.
 * Their score alone would also fall if the noisier sensors merely reported more often.
 */
export function changeStep({ misfits, counts }: Misfits, trainSteps: number): number | undefined {
  const heldOut = sum(counts.slice(trainSteps));
  // Few held-out readings stray by chance, and a model from few steps is itself off.
  const most = MOST_MISFIT + 6 / Math.sqrt(heldOut) + 100 / trainSteps;
  if (!(sum(misfits.slice(trainSteps)) > most * heldOut)) return undefined;
  let [excess, highest, step] = [0, 0, trainSteps + 1];
  for (let at = misfits.length - 1; at >= trainSteps; at--) {
    excess += misfits[at] - MOST_MISFIT * counts[at];
    if (excess > highest) [highest, step] = [excess, at + 1];
  }
  return step;
}
