import type { Response } from "../sensors/response.ts";
import { added, along, applied, axesOf, moved, outer, type Point, round, type Spread } from "./plane.ts";

/** Of the Student's t that stands in for Gaussian noise, where readings may be wild. */
const DEGREES_OF_FREEDOM = 4;

/** One nonlinear reading, with the deviation of its noise. */
export interface Clue {
  readonly response: Response;
  readonly reading: number;
  readonly deviation: number;
}

/** What a step's readings say of each place in the plane, with the rest of the state held as it was predicted. */
export class Clues {
  private readonly state: Float64Array;
  private readonly gradient: Float64Array;

  constructor(
    readonly list: readonly Clue[],
    predicted: Float64Array,
    private readonly isRobust: boolean,
  ) {
    this.state = predicted.slice();
    this.gradient = predicted.slice();
  }

  /** −2 log of the likelihood, less its least possible value. */
  costAt(place: Point): number {
    let cost = 0;
    for (const clue of this.list) {
      const square = this.missAt(place, clue) ** 2;
      cost += this.isRobust ? (DEGREES_OF_FREEDOM + 1) * Math.log1p(square / DEGREES_OF_FREEDOM) : square;
    }
    return cost;
  }

  /** HᵀR⁻¹H and HᵀR⁻¹e of the tangents at a place. */
  slopeAt(place: Point): { precision: Spread; pull: Point } {
    let [precision, pull]: [Spread, Point] = [round(0), [0, 0]];
    for (const clue of this.list) {
      const [miss, slope] = [this.missAt(place, clue), this.tangentAt(place, clue)];
      const weight = this.isRobust ? (DEGREES_OF_FREEDOM + 1) / (DEGREES_OF_FREEDOM + miss * miss) : 1;
      precision = added(precision, outer(slope), weight);
      pull = moved(pull, slope, weight * miss);
    }
    return { precision, pull };
  }

  /** How many readings are more than so many deviations from what a place with this spread predicts. */
  countSurprising(place: Point, spread: Spread, deviations: number): number {
    return this.list.filter((clue) => {
      const slope = this.tangentAt(place, clue);
      return this.missAt(place, clue) ** 2 > deviations ** 2 * (1 + along(slope, applied(spread, slope)));
    }).length;
  }

  /** Whether half of the sensors or more leave their tangents by more than their noise, within one deviation of a place. */
  bendWithin(place: Point, spread: Spread): boolean {
    const [long, short] = axesOf(spread);
    const diagonal = (sign: number) => moved(moved([0, 0], long, Math.SQRT1_2), short, sign * Math.SQRT1_2);
    const reaches = [long, diagonal(1), diagonal(-1)];
    const bent = this.list.filter((clue) => {
      const { response, deviation } = clue;
      const [here, slope] = [response.readingOf(this.stateAt(place)), this.tangentAt(place, clue)];
      const bends = (reach: Point, sign: number) => {
        const change = response.residual(response.readingOf(this.stateAt(moved(place, reach, sign))), here);
        return Math.abs(change / deviation - sign * along(slope, reach)) > 1;
      };
      return reaches.some((reach) => bends(reach, 1) || bends(reach, -1));
    });
    return 2 * bent.length >= this.list.length;
  }

  /** In deviations, as is the tangent. */
  private missAt(place: Point, { response, reading, deviation }: Clue): number {
    return response.residual(reading, response.readingOf(this.stateAt(place))) / deviation;
  }

  private tangentAt(place: Point, { response, deviation }: Clue): Point {
    const gradient = response.writeGradient(this.stateAt(place), this.gradient);
    return [gradient[0] / deviation, gradient[1] / deviation];
  }

  private stateAt(place: Point): Float64Array {
    this.state[0] = place[0];
    this.state[1] = place[1];
    return this.state;
  }
}
