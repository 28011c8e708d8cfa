import {
  believedModel,
  DualFilter,
  type DualSensor,
  type Filter,
  type FilterModel,
  Finder,
  hasAny,
  NOISE_FLOOR,
  PeerTest,
  QuadraticForm,
  readingLimit,
  readingOffsets,
  SensorStack,
  type System,
  sift,
} from "@dackf/estimation";
import { Evidence, oddsOfMoreNoise, PROOF } from "./evidence.ts";
import type { ModelFinding } from "./findings.ts";
import { SensorCase } from "./sensor-case.ts";

/** A direction in which an update takes less than this share off the variance was not measured. */
const UNMEASURED = 1e-6;

/** Checks a few sensors against each other, and a filter on those that it trusts against the model. */
export class GroupWatch {
  readonly cases: SensorCase[];
  private readonly filter: Filter;
  private readonly finder?: Finder;
  private readonly offsets: number[];
  private readonly readings: Float64Array;
  private readonly residuals: Float64Array;
  private readonly trusted: Float64Array;
  private readonly correction: QuadraticForm;
  private readonly surprise = new Evidence();
  private misfit?: ModelFinding;
  private test?: PeerTest;

  /** `system` has the sensors of `members`, whose readings start at `starts` among the network's. */
  constructor(
    system: System,
    members: readonly number[],
    private readonly starts: readonly number[],
  ) {
    this.filter = new DualFilter(withNoiseFloor(system));
    if (system.isVague) this.finder = new Finder(system, true);
    this.offsets = readingOffsets(system);
    this.cases = members.map((node, at) => new SensorCase(node, at, this.offsets[at], this.offsets[at + 1]));
    this.readings = new Float64Array(this.offsets[members.length]);
    this.residuals = this.readings.slice();
    this.trusted = this.readings.slice();
    this.correction = new QuadraticForm(this.filter.estimate.length);
  }

  add(step: number, all: Float64Array): void {
    const { filter, readings, residuals, trusted, cases } = this;
    // An unstable state that these few sensors cannot see has outgrown the arithmetic.
    if (!filter.isFinite()) return;
    for (const { place, start, end } of cases)
      for (let row = start; row < end; row++) readings[row] = all[this.starts[place] + row - start];
    filter.predict(step);
    this.finder?.strays.begin("last step");
    const search = this.finder?.update(filter, step, readings);
    // The sensors that disagreed with a lost track were the ones that were right.
    if (search === "started again") for (const each of cases) each.acquit();
    if (search) return;
    const test = this.testAt(step);
    if (!test.findResiduals(readings, filter.estimate, residuals)) {
      filter.update(step, readings);
      return;
    }
    const [predicted, P] = [filter.estimate.slice(), filter.covariance()];

    trusted.set(residuals);
    for (const { evidence, start, end } of cases) if (evidence.isProved) trusted.fill(Number.NaN, start, end);
    sift(test, trusted, readingLimit, () => P);
    this.weigh(step, test);

    for (let row = 0; row < readings.length; row++) if (Number.isNaN(trusted[row])) readings[row] = Number.NaN;
    filter.update(step, readings);
    if (cases.every(({ evidence }) => evidence.isProved || evidence.sum < PROOF / 2))
      this.checkModel(step, predicted, P);
  }

  /** The steps in which the sensors that agreed with each other did not agree with the prediction. */
  get modelFinding(): ModelFinding | undefined {
    const { isProved, from, to } = this.surprise;
    if (!isProved) return this.misfit;
    return { kind: "dynamics", from: this.misfit?.from ?? from, to, steps: (this.misfit?.steps ?? 0) + to - from + 1 };
  }

  /** Each reading is set against the trusted ones. A fault shows in its peers too, so only the likeliest is accused. */
  private weigh(step: number, test: PeerTest): void {
    const { cases, trusted, residuals, readings } = this;
    const peers = cases.filter(({ start, end }) => hasAny(trusted, start, end));
    const present = cases.filter(({ start, end }) => hasAny(residuals, start, end));
    const repeating = present.filter(({ repeats, start, end }) => repeats.add(step, readings.subarray(start, end)));
    // Sensors that all stand still, as gauges in a dry spell do, bear each other out.
    const isStill = repeating.length > 1 && 2 * repeating.length > present.length;
    const innocent = cases.filter(({ evidence }) => !evidence.isProved);
    const add = (own: SensorCase, checkers: number) => {
      const onlyPeer = checkers === 1 ? peers.find((peer) => peer !== own)?.node : undefined;
      own.add(step, readings, test, { onlyPeer, isStill });
    };
    test.choose(trusted);
    for (const each of peers) add(each, peers.length - 1);
    for (const each of peers.length < present.length ? present : []) {
      const { start, end } = each;
      if (peers.includes(each)) continue;
      trusted.set(residuals.subarray(start, end), start);
      test.choose(trusted);
      add(each, peers.length);
      trusted.fill(Number.NaN, start, end);
    }

    const proved = innocent.filter(({ evidence }) => evidence.isProved);
    if (proved.length === 0) return;
    const worst = proved.reduce((most, each) => (each.evidence.sum > most.evidence.sum ? each : most));
    // One that was not among the trusted has led nobody astray.
    if (!peers.includes(worst)) return;
    for (const each of innocent) if (each !== worst && peers.includes(each) && !each.repeats.isFrozen) each.acquit();
    if (!this.surprise.isProved) this.surprise.clear();
  }

  /** If the model is right, an update moves the estimate with the covariance that it takes off P. */
  private checkModel(step: number, predicted: Float64Array, P: Float64Array): void {
    const { correction, surprise, filter } = this;
    const n = predicted.length;
    const after = filter.covariance();
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) correction.matrix[i * n + j] = P[i * n + j] - after[i * n + j];
      correction.vector[i] = filter.estimate[i] - predicted[i];
      correction.negligible[i] = UNMEASURED * (P[i * (n + 1)] + P[(i ^ 1) * (n + 1)]);
    }
    const distance = correction.evaluate(n);
    if (correction.rank === 0) return;
    surprise.add(step, oddsOfMoreNoise(distance, correction.rank));
    if (!surprise.isOver) return;
    this.misfit = this.modelFinding;
    surprise.clear();
  }

  private testAt(step: number): PeerTest {
    const source = this.filter.model.sensorAt(step, this.filter, this.readings);
    if (this.test?.stack.source !== source)
      this.test = new PeerTest(new SensorStack(source, this.offsets), this.cases.length);
    return this.test;
  }
}

/**
 * A filter that takes singular noise at its word can be led far astray by rounding, and would blame the model for it.
 * Cubature counts what a linearisation misses as noise, so that no sensor is blamed for that either.
 */
function withNoiseFloor(system: System): FilterModel {
  const model = believedModel(system, { widelyLinear: true, crossTerms: true, linearise: "cubature" });
  let last: { source: DualSensor; floored: DualSensor } | undefined;
  return {
    ...model,
    sensorAt(step, around, readings) {
      const source = model.sensorAt(step, around, readings);
      if (last?.source === source) return last.floored;
      const [R, stride] = [source.R.slice(), source.offset.length + 1];
      for (let at = 0; at < R.length; at += 2 * stride) {
        const floor = (NOISE_FLOOR * (R[at] + R[at + stride])) / 2;
        R[at] += floor;
        R[at + stride] += floor;
      }
      last = { source, floored: { ...source, R } };
      return last.floored;
    },
  };
}
