import {
  type Allocate,
  type catchUp,
  copyInto,
  createFilter,
  type Filter,
  pooled,
  readingOffsets,
} from "@dackf/estimation";
import type { AlgorithmNode, Belief, Heard, Numbers } from "../interface.ts";
import { algorithmNamed, assumptionsOf, builtInNamed } from "../registry.ts";
import type { Briefing } from "./briefing.ts";
import { fingerprintOfNumbers } from "./fingerprint.ts";
import { overflow } from "./overflow.ts";
import { type Screen, screenFor } from "./screen.ts";

/** A covariance carries the filter's own form of itself, so that the square root of M keeps all its digits from step to step. */
const EXACT = Symbol("the filter's own form");

/** A plug-in may change a covariance in place, which then no longer has this. */
const FINGERPRINT = Symbol("the covariance's fingerprint");

type ExactCovariance = Float64Array & { [EXACT]?: object; [FINGERPRINT]?: number };

/** Most predictions go straight into an update, so a built-in algorithm's is worked out only if it is looked at. */
class Prediction implements Belief {
  private belief?: Belief;

  constructor(
    readonly from: Belief,
    readonly step: number,
    private readonly beliefs: BeliefFilter,
  ) {}

  get estimate(): Float64Array {
    return this.workedOut().estimate;
  }

  get covariance(): Float64Array {
    return this.workedOut().covariance;
  }

  private workedOut(): Belief {
    this.belief ??= this.beliefs.plain(this);
    return this.belief;
  }
}

/** A Kalman filter that keeps nothing between calls: beliefs go in, and new ones come out. */
export class BeliefFilter {
  readonly filter: Filter;
  readonly prior: Belief;
  /** Absent if a plain update is all that is asked for. */
  readonly screen?: Screen;
  private readonly isPlugin: boolean;
  private readonly offsets: number[];
  private readonly places: ReadonlyMap<number, number>;
  private readonly stacked: Float64Array;

  constructor(
    private readonly briefing: Briefing,
    readonly allocate: Allocate,
  ) {
    const { algorithm, plugin, system, arithmetic, inReach, linearise } = briefing;
    const assumptions = assumptionsOf(algorithmNamed(algorithm, plugin));
    // A reading that comes from further away comes later, so each step of a window has another pattern.
    const patterns = 2 * (briefing.reach ?? 0);
    this.filter = createFilter(
      system,
      { ...assumptions, linearise, form: builtInNamed(algorithm)?.form, patterns },
      arithmetic,
    );
    this.screen = screenFor(briefing, this.filter);
    this.isPlugin = !builtInNamed(algorithm);
    this.prior = this.believed(pooled);
    this.offsets = readingOffsets(system);
    this.places = new Map(inReach.map((node, place) => [node, place]));
    this.stacked = new Float64Array(this.offsets[inReach.length]);
  }

  predict(belief: Belief, step: number): Belief {
    const prediction = new Prediction(belief, step, this);
    return this.isPlugin ? this.plain(prediction) : prediction;
  }

  plain(belief: Belief): Belief {
    this.resume(belief);
    return this.believed();
  }

  /** Predicts from the step `known` into `step`. */
  catchUp(belief: Belief, known: number, step: number, predict: typeof catchUp): Belief {
    predict(this.resume(belief), known, step);
    return this.believed();
  }

  update(belief: Belief, step: number, readings: Parameters<AlgorithmNode["update"]>[2]): Belief {
    const filter = this.resume(belief);
    const stacked = readings instanceof Float64Array ? readings : this.stack(readings);
    if (this.screen) this.screen.update(step, stacked);
    else filter.update(step, stacked);
    if (!this.filter.isFinite()) throw overflow(this.briefing, step, filter.covariance());
    return this.believed();
  }

  /** A belief that has had these readings already, or else a new fix if the search finds that it has lost the target. */
  unlessAstray(belief: Belief, step: number, readings: readonly Heard[]): Belief {
    return this.screen?.finder?.update(this.resume(belief), step, this.stack(readings)) ? this.believed() : belief;
  }

  private stack(readings: readonly { readonly from: number; readonly values: Numbers }[]): Float64Array {
    const { stacked, offsets } = this;
    const { inReach } = this.briefing;
    if (readings.length < inReach.length) stacked.fill(Number.NaN);
    for (let k = 0, place = 0; k < readings.length; k++, place++) {
      const { from, values } = readings[k];
      // They nearly always come in order.
      if (inReach[place] !== from) place = this.placeOf(from);
      const start = offsets[place];
      for (let at = offsets[place + 1] - start - 2; at >= 0; at -= 2) {
        stacked[start + at] = values[at];
        stacked[start + at + 1] = values[at + 1];
      }
    }
    return stacked;
  }

  /** Where a node's sensor is among those of the briefing's system. */
  placeOf(node: number): number {
    const place = this.places.get(node);
    if (place !== undefined) return place;
    throw new RangeError(
      `the sensor of the node with index ${node} is not in reach. To know sensors that are more hops away, raise the algorithm's reach`,
    );
  }

  readingLength(node: number): number {
    const place = this.placeOf(node);
    return this.offsets[place + 1] - this.offsets[place];
  }

  private resume(belief: Belief): Filter {
    const { filter } = this;
    if (belief instanceof Prediction) {
      this.resume(belief.from).predict(belief.step);
      return filter;
    }
    const { estimate } = belief;
    const covariance: ExactCovariance = belief.covariance;
    const exact = covariance[EXACT];
    if (exact && (!this.isPlugin || covariance[FINGERPRINT] === fingerprintOfNumbers(covariance)))
      filter.resume(estimate, exact);
    else filter.adopt(estimate, covariance);
    return filter;
  }

  private believed(allocate = this.allocate): Belief {
    const { filter } = this;
    const covariance: ExactCovariance = filter.covariance(allocate);
    covariance[EXACT] = filter.uncertainty(allocate);
    if (this.isPlugin) covariance[FINGERPRINT] = fingerprintOfNumbers(covariance);
    return { estimate: copyInto(allocate(filter.estimate.length), filter.estimate), covariance };
  }
}

/** A belief that is worked out only if it is looked at. */
export function lazyBelief(compute: () => Belief): Belief {
  let belief: Belief | undefined;
  const computed = () => (belief ??= compute());
  return {
    get estimate() {
      return computed().estimate;
    },
    get covariance() {
      return computed().covariance;
    },
  };
}
