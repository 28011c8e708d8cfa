import { dualCovariance, dualVector } from "../algebra/dual.ts";
import type { Filter } from "../filters/filter.ts";
import { noiseDeviations } from "../model/joint-noise.ts";
import { type NonlinearRow, nonlinearRows } from "../model/nonlinear-rows.ts";
import { hasAny } from "../model/readings.ts";
import { perChange, readingOffsets, type System, sensingTimelines } from "../model/system.ts";
import { Streak } from "../screening/streak.ts";
import { type Blend, blend } from "./blend.ts";
import { Clues } from "./clues.ts";
import { fixesOf } from "./fixes.ts";
import { lengthOf, minus, outer, type Spread, traceOf } from "./plane.ts";
import {
  type Gaussian,
  positionOf,
  spreadGivenTheRest,
  varianceFromTheRest,
  withPosition,
  withRestScaled,
} from "./position.ts";

/** A vague prior's deviation of position, in times the size of the sensors' field. */
export const VAGUE_FIELDS = 1000;
/** In deviations. */
const SURPRISING = 4;
/** A fix whose cost is less by this much, and by this factor, is decisively the better one. */
const DECISIVE = { by: 16, times: 4 };
/** While it has several fixes, a filter allows for a move in a step of this share of their variance, or of so many fields. */
const MOTION_IN_DOUBT = { ofSpread: 0.03, fields: 0.1 };
/** Once its readings have put the target elsewhere for so many steps, a filter starts again. */
const PATIENCE = 5;
/** It may have been lost for being faster than the prior allows, so the variance of its motion is then this many times the prior's. */
const SECOND_THOUGHTS = 1e4;

/**
 * Looks for the target while a filter's prediction is too wide for any one linearisation to hold: from a vague
 * start, after a long gap, and once the readings show that it follows a mirror image.
 */
export class Finder {
  /** The steps whose readings put the target somewhere else. */
  readonly strays = new Streak();
  private readonly rowsAt: (step: number) => (NonlinearRow & { readonly deviation: number })[];
  private readonly prior: Gaussian;
  private readonly field: number;

  /** `isRobust` says that some readings may be wild. */
  constructor(
    system: System,
    private readonly isRobust: boolean,
  ) {
    const offsets = readingOffsets(system);
    this.rowsAt = perChange(sensingTimelines(system), (step) =>
      nonlinearRows(system, step).map((each) => ({
        ...each,
        deviation: noiseDeviations(system, offsets.lastIndexOf(each.row), step)[0],
      })),
    );
    const { mean, covariance, pseudocovariance } = system.initial;
    this.prior = { estimate: dualVector(mean), covariance: dualCovariance(covariance, pseudocovariance) };
    this.field = Math.sqrt(this.prior.covariance[0]) / VAGUE_FIELDS;
  }

  /** Updates a filter that holds its prediction, and says how. It does nothing if the usual update will do. */
  update(filter: Filter, step: number, readings: Float64Array): "searched" | "started again" | undefined {
    const beliefOf = (): Gaussian => ({ estimate: filter.estimate.slice(), covariance: filter.covariance() });
    const predicted = beliefOf();
    const clues = this.cluesIn(step, predicted, readings);
    if (!clues) return undefined;
    const { at, spread } = positionOf(predicted);
    const isWide = clues.bendWithin(at, spread);
    const isStray = !isWide && this.isElsewhere(clues, predicted);
    this.strays.note(isStray);
    if (!isWide && !(isStray && this.strays.length >= PATIENCE)) return undefined;

    if (isStray) filter.adopt(this.prior.estimate, withRestScaled(this.prior, SECOND_THOUGHTS).covariance);
    const linear = readings.slice();
    for (const { row } of this.rowsAt(step)) linear.fill(Number.NaN, row, row + 2);
    if (hasAny(linear)) filter.update(step, linear);
    const before = beliefOf();
    const after = this.searched(clues, before);
    filter.adopt(after.estimate, after.covariance);
    return isStray ? "started again" : "searched";
  }

  /** Whether a belief is too wide for the tangents of the sensors in reach, whatever they read. */
  isTooWide(belief: Gaussian, step: number): boolean {
    const { at, spread } = positionOf(belief);
    return this.cluesIn(step, belief)?.bendWithin(at, spread) === true;
  }

  private searched(clues: Clues, belief: Gaussian): Gaussian {
    const [predicted, lastSpread] = [positionOf(belief), spreadGivenTheRest(belief)];
    const fixes = fixesOf(clues, predicted, this.field);
    if (fixes.length === 0) return belief;
    const found = blend(fixes, predicted, lastSpread, this.field);
    const after = withPosition(belief, found, isMotion(clues, found, lastSpread));
    if (!found.isAmbiguous) return after;
    // Were the target free to leap from one fix to another, nothing that this step has learnt would count in the next.
    const motion = traceOf(predicted.spread) - traceOf(lastSpread);
    const allowed = Math.max(
      MOTION_IN_DOUBT.ofSpread * traceOf(found.spread),
      (MOTION_IN_DOUBT.fields * this.field) ** 2,
    );
    return motion > allowed ? withRestScaled(after, allowed / motion) : after;
  }

  /** Whether even the nearest of the good fixes is too far for a linearisation to lead there. */
  private isElsewhere(clues: Clues, belief: Gaussian): boolean {
    const { at, spread } = positionOf(belief);
    // With fewer than three readings, one liar always has a fix on its side.
    if (clues.countSurprising(at, spread, SURPRISING) < (clues.list.length > 2 ? 1 : 2)) return false;
    const fixes = fixesOf(clues, { at, spread: positionOf(this.prior).spread }, this.field);
    const isGood = (cost: number) => cost < fixes[0].cost + DECISIVE.by || cost < DECISIVE.times * fixes[0].cost;
    if (fixes.length === 0 || isGood(clues.costAt(at))) return false;
    const ways = fixes.filter(({ cost }) => isGood(cost)).map((fix) => minus(fix.at, at));
    return clues.bendWithin(at, outer(ways.sort((a, b) => lengthOf(a) - lengthOf(b))[0]));
  }

  /** Those that are present, or else all. A reading that hangs on an unknown speed, or the like, is no clue to the place. */
  private cluesIn(step: number, belief: Gaussian, readings?: Float64Array): Clues | undefined {
    const list = this.rowsAt(step).flatMap(({ row, response, deviation }) => {
      const reading = readings?.[row] ?? 0;
      if (Number.isNaN(reading)) return [];
      const gradient = response.writeGradient(belief.estimate, belief.estimate.slice());
      return varianceFromTheRest(belief, gradient) > deviation ** 2 ? [] : [{ response, deviation, reading }];
    });
    return list.length > 0 ? new Clues(list, belief.estimate, this.isRobust) : undefined;
  }
}

/** Whether the way from the last position to this one is the target's own, and not just that from one guess to a better. */
function isMotion(clues: Clues, found: Blend, lastSpread: Spread): boolean {
  if (found.isAmbiguous) return false;
  return traceOf(lastSpread) < 10 * traceOf(found.spread) || !clues.bendWithin(found.at, lastSpread);
}
