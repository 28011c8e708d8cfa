import {
  catchUp,
  createFilter,
  type Filter,
  nextAlarm,
  OverflowError,
  readingOffsets,
  scalarWeights,
  valueAt,
} from "@dackf/estimation";
import type { Setup } from "../wire/control-messages.ts";
import { copyWireReading, type Estimate, type Gather } from "../wire/step-messages.ts";

/** What came from each member of the neighbourhood, in order. The node's own message is among them. */
export type Heard<Message> = readonly (Message | undefined)[];

/** The arithmetic of one node's step. It knows nothing of time, links or waiting. */
export class NodeEstimator {
  /** The step that the filter stood at when this one began. */
  known = 0;
  joining = false;
  /** While it is above zero, `optimal` weights give way to scalar ones. */
  alarm = 0;
  private filter: Filter;
  private step = 0;
  private finishedStep = 0;
  private hasAdopted = false;
  private readonly self: number;
  private readonly offsets: number[];
  private readonly readings: Float64Array;

  constructor(
    private readonly setup: Setup,
    private readonly predict = catchUp,
  ) {
    this.filter = createFilter(setup.system, setup.algorithm, setup.arithmetic);
    this.self = setup.members.findIndex(({ node }) => node === setup.node);
    this.offsets = readingOffsets(setup.system);
    this.readings = new Float64Array(this.offsets[setup.members.length]);
  }

  get warning(): string | undefined {
    return this.filter.warning;
  }

  /**
   * Keeps the last step's work only if the clock recorded it. A filter therefore never rests on a step that
   * the record lacks, and a replay can follow it.
   */
  begin(step: number, confirmed: number): void {
    if (confirmed > 0 && confirmed === this.finishedStep) {
      this.filter.checkpoint();
      this.known = confirmed;
    } else if (confirmed === this.known || this.known === 0) {
      this.filter.rollBack();
    } else {
      this.filter = createFilter(this.setup.system, this.setup.algorithm, this.setup.arithmetic);
      this.known = 0;
    }
    this.step = step;
    this.finishedStep = 0;
    this.joining = this.known !== step - 1;
    this.hasAdopted = false;
    if (this.joining) this.alarm = this.setup.designedWeights?.alarmPhases ?? 0;
  }

  gather(heard: Heard<Gather>): void {
    const { readings, offsets } = this;
    for (let member = 0; member < heard.length; member++) {
      const message = heard[member];
      if (message) copyWireReading(message, readings, offsets[member]);
      else readings.fill(Number.NaN, offsets[member], offsets[member + 1]);
    }
    this.passAlarm(heard, (message) => message.missing.length > 0 || message.known !== this.step - 1);
    if (!this.joining) this.filterUpToNow();
  }

  /** Whether a neighbour's message can count in a round. */
  canUse(message: Estimate): boolean {
    return message.estimate.length > 0 && (!this.joining || message.covariance.length > 0);
  }

  /** Combines one round's usable estimates, and returns their weights in order. A matrix counts as the mean of its diagonal. */
  combine(heard: Heard<Estimate>, round: number): number[] {
    this.passAlarm(heard, () => false);
    const used = heard.filter((message) => message !== undefined);
    if (this.joining) return this.adopt(used);
    const { weights: rule, largestNeighbourhood, designedWeights } = this.setup;
    const matrices =
      designedWeights && this.alarm === 0 ? valueAt(designedWeights.schedule, this.step)[round - 1] : undefined;
    if (matrices) return this.combineByMatrices(used, matrices);
    const self = used.indexOf(heard[this.self] as Estimate);
    const weights = scalarWeights(
      rule,
      used.map(({ heardCount }) => heardCount),
      self,
      largestNeighbourhood,
    );
    const { estimate } = this.filter;
    for (let i = 0; i < estimate.length; i++) {
      let entry = 0;
      for (let k = 0; k < used.length; k++) entry += weights[k] * used[k].estimate[i];
      estimate[i] = entry;
    }
    return weights;
  }

  finish(): void {
    if (this.joining && !this.hasAdopted) this.filterUpToNow();
    this.checkFinite();
    this.finishedStep = this.step;
  }

  estimate(): number[] {
    const { estimate } = this.filter;
    const copy: number[] = [];
    for (let i = 0; i < estimate.length; i++) copy.push(estimate[i]);
    return copy;
  }

  covariance(): number[] {
    return Array.from(this.filter.covariance());
  }

  private passAlarm<Message extends Gather | Estimate>(
    heard: Heard<Message>,
    isLacking: (message: Message) => boolean,
  ): void {
    const { designedWeights } = this.setup;
    if (!designedWeights) return;
    const highest = heard.reduce((most, message) => Math.max(most, message?.alarm ?? 0), 0);
    this.alarm = nextAlarm(
      highest,
      heard.some((message) => !message || isLacking(message)),
      designedWeights.alarmPhases,
    );
  }

  private combineByMatrices(used: readonly Estimate[], matrices: readonly number[]): number[] {
    const { estimate } = this.filter;
    const n = estimate.length;
    estimate.fill(0);
    return used.map((message, member) => {
      let trace = 0;
      for (let i = 0; i < n; i++) {
        const row = (member * n + i) * n;
        for (let j = 0; j < n; j++) estimate[i] += matrices[row + j] * message.estimate[j];
        trace += matrices[row + i];
      }
      return trace / n;
    });
  }

  private adopt(used: readonly Estimate[]): number[] {
    if (used.length === 0) return [];
    const mean = (key: "estimate" | "covariance") =>
      used[0][key].map((_, at) => used.reduce((total, message) => total + message[key][at], 0) / used.length);
    this.filter.adopt(mean("estimate"), mean("covariance"));
    this.hasAdopted = true;
    return used.map(() => 1 / used.length);
  }

  private filterUpToNow(): void {
    this.predict(this.filter, this.known, this.step);
    this.filter.update(this.step, this.readings);
    this.checkFinite();
  }

  private checkFinite(): void {
    if (!this.filter.isFinite())
      throw new OverflowError(this.step, `the filter of node ${this.setup.members[this.self].id}`);
  }
}
