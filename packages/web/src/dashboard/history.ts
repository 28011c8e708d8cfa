import { Baseline, observedConditions, soundTheory, type Theory } from "@dackf/analysis";
import type { Scenario, StepRecord } from "@dackf/protocol";
import { errorMeter, measureCount } from "../error-meter.ts";
import { meanOf } from "../mean-of.ts";
import type { HistoryRow, RunEvent } from "./messages.ts";

const MOST_BINS = 1000;
const MOST_EVENTS = 2000;

/** A run's errors over time, beside other filters' on the same readings. Bins merge as it grows, so its size is bounded. */
export class History {
  stepsInBin = 1;
  /** Changes whenever what a viewer already has is out of date. */
  edition = 0;
  readonly events: RunEvent[] = [];
  readonly baselines: { readonly baseline: Baseline; readonly meter: ReturnType<typeof errorMeter> }[];
  /** Of sound sensors. A recording has none, since its readings need not follow the model. */
  readonly theory?: Theory;
  private readonly meter: ReturnType<typeof errorMeter>;
  private readonly width: number;
  private readonly measures: number;
  /** A total and a count for each measure and series. */
  private bins: Float64Array[] = [];

  constructor(scenario: Scenario, mostWork: (steps: number) => number) {
    const others = ["central-ackf", scenario.filter.shape ? "d-ackf" : "d-ckf", "local-ackf"] as const;
    this.baselines = others
      // None of them takes a model with code of its own.
      .filter((algorithm) => algorithm !== scenario.filter.algorithm && !scenario.system.own)
      .map((algorithm) => ({ baseline: new Baseline(scenario, algorithm, mostWork), meter: errorMeter(scenario) }))
      .filter(({ baseline }) => !baseline.leftOut);
    this.meter = errorMeter(scenario);
    // It is priced by the step, since a run may be very long and watched only in part.
    this.theory = scenario.recorded
      ? undefined
      : soundTheory({ ...scenario, steps: 1 }, mostWork(scenario.steps) / scenario.steps);
    this.width = 2 + this.baselines.length + (this.theory ? 1 : 0);
    this.measures = measureCount(scenario);
  }

  get length(): number {
    return this.bins.length;
  }

  add(record: StepRecord): void {
    if (record.step > MOST_BINS * this.stepsInBin) this.mergeBins();
    const at = Math.floor((record.step - 1) / this.stepsInBin);
    this.bins[at] ??= new Float64Array(2 * this.measures * this.width);
    const put = (measure: number, series: number, value: number) => {
      if (!Number.isFinite(value)) return;
      this.bins[at][2 * (measure * this.width + series)] += value;
      this.bins[at][2 * (measure * this.width + series) + 1]++;
    };
    this.meter(record, record.estimates).forEach((errors, measure) => {
      put(measure, 0, meanOf(errors));
      put(
        measure,
        1,
        errors.reduce(
          (worst, error) => (Number.isNaN(error) ? worst : Math.max(worst, error)),
          Number.NEGATIVE_INFINITY,
        ),
      );
    });
    this.baselines.forEach(({ baseline, meter }, place) => {
      const estimates = baseline.next(record);
      for (const [measure, errors] of estimates ? meter(record, estimates).entries() : [])
        put(measure, 2 + place, meanOf(errors));
    });
    for (const [measure, mse] of this.theory?.next(observedConditions(record)).mse?.entries() ?? [])
      put(measure, this.width - 1, mse);
  }

  addEvent(event: RunEvent): void {
    if (this.events.push(event) <= MOST_EVENTS) return;
    this.events.splice(0, MOST_EVENTS / 2);
    this.edition++;
  }

  rows(component: number, from: number): HistoryRow[] {
    const first = 2 * Math.min(component, this.measures - 1) * this.width;
    return this.bins
      .slice(from)
      .map((bin) =>
        Array.from({ length: this.width }, (_, series) =>
          bin[first + 2 * series + 1] > 0 ? bin[first + 2 * series] / bin[first + 2 * series + 1] : null,
        ),
      );
  }

  /** The median over time of the network's root mean square error, which a burst of trouble does not move. */
  usualError(component: number): number {
    const means = this.rows(component, 0)
      .flatMap(([mean]) => mean ?? [])
      .sort((a, b) => a - b);
    return Math.sqrt(means[means.length >> 1] ?? 0);
  }

  private mergeBins(): void {
    this.bins = this.bins.flatMap((bin, at, all) =>
      at % 2 === 0 ? [bin.map((value, place) => value + all[at + 1][place])] : [],
    );
    this.stepsInBin *= 2;
    this.edition++;
  }
}
