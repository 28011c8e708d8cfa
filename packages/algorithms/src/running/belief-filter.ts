import {
  type Allocate,
  type catchUp,
  copyInto,
  createFilter,
  type Filter,
  OverflowError,
  pooled,
  readingOffsets,
} from "@dackf/estimation";
import type { AlgorithmNode, Belief } from "../interface.ts";
import { algorithmNamed, assumptionsOf, builtInNamed } from "../registry.ts";
import type { Briefing } from "./briefing.ts";
import { fingerprintOfNumbers } from "./fingerprint.ts";

/** A covariance carries the filter's own form of itself, so that the square root of M keeps all its digits from step to step. */
const EXACT = Symbol("the filter's own form");

type ExactCovariance = Float64Array & { [EXACT]?: { readonly fingerprint: number; readonly uncertainty: object } };

/** A Kalman filter that keeps nothing between calls: beliefs go in, and new ones come out. */
export class BeliefFilter {
  readonly filter: Filter;
  readonly prior: Belief;
  private readonly offsets: number[];
  private readonly places: ReadonlyMap<number, number>;
  private readonly stacked: Float64Array;

  constructor(
    private readonly briefing: Briefing,
    readonly allocate: Allocate,
  ) {
    const { algorithm, plugin, system, arithmetic, inReach } = briefing;
    const assumptions = assumptionsOf(algorithmNamed(algorithm, plugin));
    this.filter = createFilter(system, { ...assumptions, form: builtInNamed(algorithm)?.form }, arithmetic);
    this.prior = this.believed(pooled);
    this.offsets = readingOffsets(system);
    this.places = new Map(inReach.map((node, place) => [node, place]));
    this.stacked = new Float64Array(this.offsets[inReach.length]);
  }

  predict(belief: Belief, step: number): Belief {
    this.resume(belief).predict(step);
    return this.believed();
  }

  /** Predicts from the step `known` into `step`. */
  catchUp(belief: Belief, known: number, step: number, predict: typeof catchUp): Belief {
    predict(this.resume(belief), known, step);
    return this.believed();
  }

  update(belief: Belief, step: number, readings: Parameters<AlgorithmNode["update"]>[2]): Belief {
    const { stacked, offsets } = this;
    for (let at = 0; at < stacked.length; at++) stacked[at] = Number.NaN;
    let place = 0;
    for (const { from, values } of readings) {
      // They nearly always come in order.
      if (this.briefing.inReach[place] !== from) place = this.placeOf(from);
      for (let at = offsets[place]; at < offsets[place + 1]; at++) stacked[at] = values[at - offsets[place]];
      place++;
    }
    this.resume(belief).update(step, stacked);
    if (!this.filter.isFinite()) throw overflow(this.briefing, step);
    return this.believed();
  }

  /** Where a node's sensor is among those of the briefing's system. */
  placeOf(node: number): number {
    const place = this.places.get(node);
    if (place !== undefined) return place;
    throw new RangeError(
      `the sensor of the node with index ${node} is not in reach. To know more sensors, raise reach`,
    );
  }

  readingLength(node: number): number {
    const place = this.placeOf(node);
    return this.offsets[place + 1] - this.offsets[place];
  }

  private resume({ estimate, covariance }: Belief): Filter {
    const exact = (covariance as ExactCovariance)[EXACT];
    if (exact?.fingerprint === fingerprintOfNumbers(covariance)) this.filter.resume(estimate, exact.uncertainty);
    else this.filter.adopt(estimate, covariance);
    return this.filter;
  }

  private believed(allocate = this.allocate): Belief {
    const { filter } = this;
    const covariance: ExactCovariance = filter.covariance(allocate);
    covariance[EXACT] = { fingerprint: fingerprintOfNumbers(covariance), uncertainty: filter.uncertainty(allocate) };
    return { estimate: copyInto(allocate(filter.estimate.length), filter.estimate), covariance };
  }
}

export function overflow({ index, id }: Briefing, step: number): OverflowError {
  return new OverflowError(step, index < 0 ? "the central filter" : `the filter of node ${id}`);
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
