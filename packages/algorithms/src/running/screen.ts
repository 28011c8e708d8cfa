import {
  type Around,
  believedModel,
  copyInto,
  type Filter,
  type FilterModel,
  Finder,
  PeerTest,
  perChange,
  Quarantine,
  readingOffsets,
  SensorStack,
  Softener,
  type StepStart,
  sensingTimelines,
  widenedByShift,
} from "@dackf/estimation";
import { multiplied } from "../fusion/vectors.ts";
import type { Belief } from "../interface.ts";
import type { Briefing } from "./briefing.ts";

/** A node's covariance may understate its error, so the readings may show one of this many times that variance. */
const ROOM_FOR_ERROR = 100;

/** What a node has done about a sensor in a step. A reading that is `dropped` may be from an earlier step. */
export interface SensorNews {
  readonly event: "quarantine" | "release" | "dropped";
  readonly sensor: number;
  readonly ofStep: number;
}

type ScreenSettings = Pick<Briefing, "system" | "inReach" | "reach" | "soften" | "quarantine" | "linearise">;

/** None, if a plain Kalman update is all that the settings ask for. */
export function screenFor(settings: ScreenSettings, filter: Filter): Screen | undefined {
  return settings.soften || settings.quarantine || settings.system.isVague ? new Screen(settings, filter) : undefined;
}

/**
 * Every update at a node goes through here, which is how any algorithm gets the defences against bad readings,
 * and the search for a target that nonlinear sensors need after a vague start.
 */
export class Screen {
  private readonly offsets: number[];
  private readonly model: FilterModel;
  private readonly lastChangeAt: (step: number) => number;
  private stack?: SensorStack;
  private test?: PeerTest;
  private readonly softener?: Softener;
  readonly finder?: Finder;
  /** The result of this step's last update, if there is a search. */
  private own?: Belief;
  /** As the last recorded step left it, and as this step is leaving it. */
  private kept: Quarantine;
  private draft: Quarantine;
  private readonly residuals: Float64Array;
  private readonly passed: Float64Array;
  private readonly trust: Float64Array;
  private readonly covariance: Float64Array;
  private hasCovariance = false;
  /** The oldest step that the node has updated on in this one, since that is the one with the most readings in. */
  private readonly oldest: {
    step: number;
    dropped: number[];
    readonly readings: Float64Array;
    readonly used: Float64Array;
    readonly estimate: Float64Array;
  };

  constructor(
    private readonly briefing: ScreenSettings,
    private readonly filter: Filter,
  ) {
    // A filter that ignores part of the model must not take the sensors for liars because of it.
    this.model = believedModel(briefing.system, {
      widelyLinear: true,
      crossTerms: true,
      linearise: briefing.linearise,
    });
    this.lastChangeAt = perChange(sensingTimelines(briefing.system), (step) => step);
    this.offsets = readingOffsets(briefing.system);
    if (briefing.soften) this.softener = new Softener(this.offsets.length - 1);
    if (briefing.system.isVague) this.finder = new Finder(briefing.system, this.isDefending);
    this.kept = new Quarantine(this.offsets);
    this.draft = new Quarantine(this.offsets);
    const width = this.offsets[this.offsets.length - 1];
    const row = () => new Float64Array(width);
    this.residuals = row();
    this.passed = row();
    this.trust = new Float64Array(width / 2);
    this.covariance = new Float64Array(filter.estimate.length ** 2);
    this.oldest = { step: 0, dropped: [], readings: row(), used: row(), estimate: filter.estimate.slice() };
  }

  /** Like a belief, what it has learnt lasts only if its step was recorded. */
  begin(start: StepStart): void {
    if (start === "last step") this.kept.copy(this.draft);
    if (start === "prior") this.kept = new Quarantine(this.offsets);
    this.draft.copy(this.kept);
    this.oldest.step = 0;
    this.softener?.surprises.begin(start);
    this.finder?.strays.begin(start);
    this.own = undefined;
  }

  /** Updates the filter, which holds its prediction for `step`. It says whether a search took the update's place. */
  update(step: number, readings: Float64Array): ReturnType<Finder["update"]> {
    const { filter, finder } = this;
    const search = finder?.update(filter, step, readings);
    // What it held against the sensors came from a wrong idea of where the target was.
    if (search === "started again") this.draft.copy(new Quarantine(this.offsets));
    if (!search && this.isDefending) this.defend(step, readings);
    else if (!search) filter.update(step, readings);
    if (finder) this.own = { estimate: filter.estimate.slice(), covariance: filter.covariance() };
    return search;
  }

  private defend(step: number, readings: Float64Array): void {
    const { filter, residuals, passed, trust, oldest, softener } = this;
    this.hasCovariance = false;
    const stack = this.stackAt(step, { estimate: filter.estimate, covariance: this.predictedCovariance }, readings);
    const { test } = this;
    copyInto(passed, readings);
    let dropped: number[] | undefined;
    if (test?.findResiduals(readings, filter.estimate, residuals)) {
      if (oldest.step === 0) this.draft.review(test, this.lastChangeAt(step), this.predictedCovariance);
      dropped = this.draft.screen(test, residuals, this.predictedCovariance);
      for (let row = 0; row < passed.length; row++) if (Number.isNaN(residuals[row])) passed[row] = Number.NaN;
    } else if (test) this.draft.withoutThoseOut(passed);
    softener?.weigh(stack, stack.residuals(passed, filter.estimate, residuals), this.predictedCovariance(), trust);
    filter.update(step, passed, softener && trust);
    if (dropped && (oldest.step === 0 || step <= oldest.step)) this.remember(step, readings, dropped);
  }

  /** What multiplies the information in one sensor's reading, which has no peers to be compared with. */
  weightAlone(step: number, place: number, reading: Float64Array, predicted: Belief): number {
    const { softener, passed, trust, offsets } = this;
    const { estimate, covariance } = predicted;
    if (!softener || reading.length === 0) return 1;
    passed.fill(Number.NaN).set(reading, offsets[place]);
    const stack = this.stackAt(step, { estimate, covariance: () => covariance }, passed);
    softener.weigh(stack, stack.residuals(passed, estimate, this.residuals), covariance, trust);
    return trust[offsets[place] / 2] ** 2;
  }

  /** The belief that the next step is to go on from, if the search has changed the one that this step ended with. */
  revised(ended: Belief): Belief | undefined {
    return this.own && widenedByShift(ended, this.own);
  }

  /** Ends a step with the node's last word on the state, which has had the neighbours' help. */
  finish(step: number, estimate: Float64Array): void {
    const { oldest, residuals } = this;
    if (oldest.step === 0) return;
    const reference = oldest.step === step ? estimate : oldest.estimate;
    const stack = this.stackAt(
      oldest.step,
      { estimate: reference, covariance: this.predictedCovariance },
      oldest.readings,
    );
    if (!this.test?.findResiduals(oldest.readings, reference, residuals)) return;
    // Where H changes, the estimate's own errors add up in the means to something that no one state explains.
    if (stack.source.isLinearised)
      stack.withoutCommonError(residuals, oldest.used, multiplied(this.predictedCovariance(), ROOM_FOR_ERROR));
    this.draft.learn(this.test, oldest.step, residuals, oldest.used);
  }

  /** The nodes whose sensors are in quarantine. */
  quarantined(): number[] {
    return this.briefing.inReach.filter((_, place) => this.draft.isOut[place]);
  }

  /** Of the finished step. */
  news(step: number): SensorNews[] {
    const { oldest, draft, kept } = this;
    return this.briefing.inReach.flatMap((sensor, place): SensorNews[] => {
      if (draft.isOut[place] !== kept.isOut[place])
        return [{ event: draft.isOut[place] ? "quarantine" : "release", sensor, ofStep: step }];
      const isDropped = oldest.step > 0 && oldest.dropped.includes(place);
      return isDropped ? [{ event: "dropped", sensor, ofStep: oldest.step }] : [];
    });
  }

  /** An algorithm may take one step's readings in several updates. */
  private remember(step: number, readings: Float64Array, dropped: number[]): void {
    const { oldest, passed } = this;
    const isNew = step !== oldest.step;
    for (let row = 0; row < readings.length; row++) {
      if (!isNew && Number.isNaN(readings[row])) continue;
      oldest.readings[row] = readings[row];
      oldest.used[row] = passed[row];
    }
    oldest.step = step;
    oldest.dropped = isNew ? dropped : [...oldest.dropped, ...dropped];
    copyInto(oldest.estimate, this.filter.estimate);
  }

  private stackAt(step: number, around: Around, readings: Float64Array): SensorStack {
    const source = this.model.sensorAt(step, around, readings);
    if (this.stack?.source !== source) {
      this.stack = new SensorStack(source, this.offsets);
      if (this.briefing.quarantine) this.test = new PeerTest(this.stack, this.briefing.reach);
    }
    return this.stack;
  }

  private get isDefending(): boolean {
    return this.briefing.soften === true || this.briefing.quarantine === true;
  }

  private readonly intoCovariance = () => this.covariance;

  private readonly predictedCovariance = (): Float64Array => {
    if (!this.hasCovariance) copyInto(this.covariance, this.filter.covariance(this.intoCovariance));
    this.hasCovariance = true;
    return this.covariance;
  };
}
