import { dualCovariance, dualVector } from "../algebra/dual.ts";
import type { Filter } from "../filters/filter.ts";
import { informationLength } from "../filters/information.ts";
import { noiseDeviations } from "../model/joint-noise.ts";
import { perChange, readingOffsets, type System, sensingTimelines } from "../model/system.ts";
import { hasAny } from "../screening/sensor-stack.ts";
import { Streak } from "../screening/streak.ts";
import { type NonlinearRow, nonlinearRows } from "../sensors/rows.ts";
import { blend } from "./blend.ts";
import { Clues } from "./clues.ts";
import { fixesOf } from "./fixes.ts";
import { lengthOf, minus, outer } from "./plane.ts";
import { type Gaussian, informationBetween, positionOf, spreadGivenTheRest, withPosition } from "./position.ts";

/** A vague prior's deviation of position, in times the size of the sensors' field. */
export const VAGUE_FIELDS = 1000;
/** In deviations. */
const SURPRISING = 4;
/** A fix whose cost is less by this much, and by this factor, is decisively the better one. */
const DECISIVE = { by: 16, times: 4 };
/** Once its readings have put the target elsewhere for so many steps, a filter starts again. */
const PATIENCE = 5;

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
    const clues = this.cluesIn(step, readings, filter.estimate);
    if (!clues) return undefined;
    const beliefOf = (): Gaussian => ({ estimate: filter.estimate.slice(), covariance: filter.covariance() });
    const { at, spread } = positionOf(beliefOf());
    const isWide = clues.bendWithin(at, spread);
    const isStray = !isWide && clues.surprise(at, spread, SURPRISING) && this.isElsewhere(clues, beliefOf());
    this.strays.note(isStray);
    if (!isWide && !(isStray && this.strays.length >= PATIENCE)) return undefined;

    if (isStray) filter.adopt(this.prior.estimate, this.prior.covariance);
    const linear = readings.slice();
    for (const { row } of this.rowsAt(step)) linear.fill(Number.NaN, row, row + 2);
    if (hasAny(linear)) filter.update(step, linear);
    const before = beliefOf();
    const found = this.search(clues, before);
    // A move from one guess to the next says nothing of how the target moves.
    const isTelling = found && !found.isAmbiguous && !clues.bendWithin(found.at, spreadGivenTheRest(before));
    const after = found ? withPosition(before, found, isTelling === true) : before;
    filter.adopt(after.estimate, after.covariance);
    return isStray ? "started again" : "searched";
  }

  /** What readings add to a prediction's information, if the prediction is too wide for their tangents to say. */
  information(predicted: Gaussian, step: number, readings: Float64Array): Float64Array | undefined {
    const clues = this.cluesIn(step, readings, predicted.estimate);
    const before = positionOf(predicted);
    const found = clues?.bendWithin(before.at, before.spread) && this.search(clues, predicted);
    const n = predicted.estimate.length;
    return found ? informationBetween(before, found, new Float64Array(informationLength(n)), n) : undefined;
  }

  private search(clues: Clues, belief: Gaussian) {
    const predicted = positionOf(belief);
    const fixes = fixesOf(clues, predicted.at, this.field);
    return fixes.length > 0 ? blend(fixes, predicted, spreadGivenTheRest(belief), this.field) : undefined;
  }

  /** Whether even the nearest of the good fixes is too far for a linearisation to lead there. */
  private isElsewhere(clues: Clues, belief: Gaussian): boolean {
    const { at } = positionOf(belief);
    const fixes = fixesOf(clues, at, this.field);
    const isGood = (cost: number) => cost < fixes[0].cost + DECISIVE.by || cost < DECISIVE.times * fixes[0].cost;
    if (fixes.length === 0 || isGood(clues.costAt(at))) return false;
    const ways = fixes.filter(({ cost }) => isGood(cost)).map((fix) => minus(fix.at, at));
    return clues.bendWithin(at, outer(ways.sort((a, b) => lengthOf(a) - lengthOf(b))[0]));
  }

  private cluesIn(step: number, readings: Float64Array, predicted: Float64Array): Clues | undefined {
    const present = this.rowsAt(step).filter(({ row }) => !Number.isNaN(readings[row]));
    const list = present.map(({ row, response, deviation }) => ({ response, deviation, reading: readings[row] }));
    return list.length > 0 ? new Clues(list, predicted, this.isRobust) : undefined;
  }
}
