import { RandomPurpose, uniformAt } from "@dackf/estimation";
import type { Impairment } from "../wire/step-messages.ts";

export type Fate = "arrives" | "cut" | "lost" | "late";

/** One message: phase 0 is the gather, and phase j is round j. */
export interface MessageRoute {
  readonly from: number;
  readonly to: number;
  readonly step: number;
  readonly phase: number;
}

/** What the script does to a message. It depends on the seed alone, so both ends agree and neither waits. */
export function fateOf(
  route: MessageRoute,
  impairment: Impairment,
  { seed, deadlineMs }: { readonly seed: number; readonly deadlineMs: number },
): Fate {
  const { from, to, step, phase } = route;
  const { loss, burst, delayMs, jitterMs } = impairment;
  if (from === impairment.neighbour ? impairment.cutIn : impairment.cutOut) return "cut";
  if (loss > 0) {
    const draw =
      burst > 0 ? burstDraw(route, impairment, seed) : uniformAt([seed, RandomPurpose.loss, from, to, step, phase]);
    if (draw < loss) return "lost";
  }
  if (delayMs + jitterMs <= deadlineMs) return "arrives";
  const delay = delayMs + jitterMs * (2 * uniformAt([seed, RandomPurpose.delay, from, to, step, phase]) - 1);
  return delay > deadlineMs ? "late" : "arrives";
}

/**
 * Gilbert's two-state channel, in a form that needs no memory: at each step the link draws its state afresh
 * with some probability, so its state now is that of the latest such step. An outage stops both directions.
 */
function burstDraw({ from, to, step }: MessageRoute, { loss, burst }: Impairment, seed: number): number {
  const renewal = 1 / (burst * (1 - loss));
  const link = [seed, RandomPurpose.burst, Math.min(from, to), Math.max(from, to)];
  let drawnAt = step;
  while (drawnAt > 0 && uniformAt([...link, drawnAt, 0]) >= renewal) drawnAt--;
  return uniformAt([...link, drawnAt, 1]);
}
