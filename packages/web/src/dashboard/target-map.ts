import { Claims, engineStepWork } from "@dackf/analysis";
import { RunError, range } from "@dackf/estimation";
import { canRun, type Scenario, type StepRecord } from "@dackf/protocol";
import { ellipseOf, type Pair } from "../map/geometry.ts";
import { medianEstimate, positionOf, sightingsOf } from "../map/sightings.ts";
import type { MapFrame } from "./messages.ts";

const TRACK_STEPS = 300;

/** A few numbers for each of the latest steps. NaN is none. */
class StepRing {
  private readonly values: Float64Array;

  constructor(
    private readonly steps: number,
    private readonly width: number,
  ) {
    this.values = new Float64Array(steps * width).fill(Number.NaN);
  }

  at(step: number): Float64Array {
    const start = (step % this.steps) * this.width;
    return this.values.subarray(start, start + this.width);
  }
}

const NOWHERE = [Number.NaN, Number.NaN];

/** What a map needs beyond the last few steps: the target's track, and the covariances, which come from running the filter again. */
export class TargetMap {
  /** The truth, and then the median estimate. */
  private readonly tracks: StepRing;
  private rerun?: { readonly claims: Claims; readonly covariances: StepRing };
  private whyNoEllipse?: string;

  /** `mostWork` is for each step. It can draw any of the latest `stepsKept`. */
  constructor(
    private readonly scenario: Scenario,
    mostWork: number,
    stepsKept = 1,
  ) {
    this.tracks = new StepRing(stepsKept + TRACK_STEPS, 4);
    if (!canRun(scenario)) this.whyNoEllipse = "it needs the run's own plug-in, named with --plugin";
    else if (engineStepWork(scenario) > mostWork) this.whyNoEllipse = "it would take too long at this size";
    else this.rerun = { claims: new Claims(scenario), covariances: new StepRing(stepsKept, 3 * scenario.nodes.length) };
  }

  add(record: StepRecord): void {
    this.tracks.at(record.step).set([...(positionOf(record.truth) ?? NOWHERE), ...(medianEstimate(record) ?? NOWHERE)]);
    if (!this.rerun) return;
    try {
      const { variances, tilts } = this.rerun.claims.next(record);
      const row = this.rerun.covariances.at(record.step).fill(Number.NaN);
      for (const [node, own] of variances.entries()) if (own) row.set([own[0], tilts[node] ?? 0, own[1]], 3 * node);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.rerun = undefined;
      this.whyNoEllipse = `running the filter again failed at step ${record.step}`;
    }
  }

  /** Of the last of these steps. */
  frame(recent: readonly StepRecord[], node: number): MapFrame {
    const { step = 0, estimates = [] } = recent.at(-1) ?? {};
    const shown = Math.min(step, TRACK_STEPS);
    const track = (start: number) =>
      range(shown).map((at): Pair | null => {
        const [x, y] = this.tracks.at(step - shown + 1 + at).subarray(start);
        return Number.isNaN(x) ? null : [x, y];
      });
    const [xx, xy, yy] = this.rerun?.covariances.at(step).subarray(3 * node) ?? [];
    return {
      sightings: sightingsOf(this.scenario, recent).map((sighting) => sighting ?? null),
      estimates: this.scenario.nodes.map((_, each) => positionOf(estimates[each]) ?? null),
      trueTrack: track(0),
      medianTrack: track(2),
      ellipse: Number.isFinite(xx + xy + yy) ? ellipseOf(xx, xy, yy) : undefined,
      whyNoEllipse: this.whyNoEllipse,
    };
  }
}
