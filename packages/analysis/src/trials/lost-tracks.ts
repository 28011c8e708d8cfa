import { fieldOf } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { centralBound } from "../cramer-rao/central-bound.ts";
import { statesOfTrials } from "../cramer-rao/tracks.ts";
import type { Study } from "../history.ts";
import { type ErrorCurve, meanOf } from "../theory/theory-step.ts";
import { firstSettledStep } from "./totals.ts";

/** In times the bound's MSE. */
const LOST_ABOVE_BOUND = 100;
/** Very precise sensors have a bound that no linearised filter nears, so an error within this share of the field is never lost. */
const KEPT_WITHIN_FIELD = 0.01;

/** The settled MSE of the position that is too far above a bound to be chance. */
export function lostTrackLimit({ system, steps }: Scenario, bound: ErrorCurve): number {
  const [settled = 0] = meanOf(bound.slice(firstSettledStep(steps) - 1)) ?? [];
  return Math.max(LOST_ABOVE_BOUND * settled, (KEPT_WITHIN_FIELD * fieldOf(system).radius) ** 2);
}

/**
 * The limit by which a trial with this settled MSE is judged. The study's bound is far too low for a target that strays
 * from the sensors, so a trial that exceeds the study's limit gets that of its own track, if it is higher.
 */
export function limitOfTrial(
  { scenario, gaps, lostAbove = Number.POSITIVE_INFINITY }: Study,
  trial: number,
  mse: number,
): number {
  if (!(mse > lostAbove)) return lostAbove;
  const steps = centralBound({ scenario, gaps }, undefined, statesOfTrials(scenario, [trial]));
  return Math.max(
    lostAbove,
    lostTrackLimit(
      scenario,
      Array.from(steps, (step) => step.mse),
    ),
  );
}
