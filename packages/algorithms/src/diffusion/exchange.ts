import { nextAlarm, pooledCopy } from "@dackf/estimation";
import type { Heard, Message } from "../interface.ts";
import type { PaperNode } from "./paper-node.ts";
import { ALARM_AT, BODY_AT, isUsable, payload, SENDER_AT } from "./payloads.ts";

/** One node's messages in one step of diffusion, with what they say about who is joining and what was lost. */
export class Exchange {
  /** While it is above zero, `optimal` weights give way to scalar ones. */
  alarm: number;
  private own?: Float64Array;
  private heardCount = 0;
  private joiners?: number[];

  constructor(
    private readonly node: PaperNode,
    private readonly isJoining: boolean,
    lastAlarm = 0,
  ) {
    this.alarm = isJoining ? (node.design?.alarmPhases ?? 0) : lastAlarm;
  }

  offerReading(reading: Float64Array): Message {
    this.own = payload(Number(this.isJoining), this.alarm, reading);
    return this.own;
  }

  /** The neighbourhood's readings, the node's own among them. */
  readingsIn(heard: readonly Heard[]): Heard[] {
    const all = this.withOwn(heard);
    this.heardCount = all.length;
    if (this.node.design)
      this.passAlarm(
        all,
        all.some(({ values }) => values[SENDER_AT] === 1 || values.some(Number.isNaN)),
      );
    return all.map(({ from, values }) => {
      if (values[SENDER_AT] === 1) this.joiners = [...(this.joiners ?? []), from];
      return { from, values: pooledCopy(values, BODY_AT) };
    });
  }

  /** A joining node has neither to offer. M goes only to the neighbours that are joining. */
  offerEstimate(estimate?: Float64Array, covariance?: Float64Array): Message {
    const plain = payload(this.heardCount, this.alarm, estimate);
    this.own = estimate && plain;
    const { joiners } = this;
    if (!estimate || !joiners) return plain;
    const full = payload(this.heardCount, this.alarm, estimate, covariance);
    return (neighbour) => (joiners.includes(neighbour) ? full : plain);
  }

  /** The payloads that count, with the node's own unless it is joining. */
  estimatesIn(heard: readonly Heard[]): Heard[] {
    const { stateLength } = this.node;
    const all = this.withOwn(heard.filter(({ values }) => isUsable(values, stateLength, this.isJoining)));
    if (this.node.design) this.passAlarm(all, false);
    return all;
  }

  designedWeights(step: number, round: number): readonly number[] | undefined {
    return this.alarm === 0 ? this.node.design?.weightsAt(step)[round - 1] : undefined;
  }

  /** In ascending order, which every sum follows. */
  private withOwn(heard: readonly Heard[]): Heard[] {
    const { index } = this.node;
    const all: Heard[] = [];
    let own = this.own;
    for (const each of heard) {
      if (own && each.from > index) {
        all.push({ from: index, values: own });
        own = undefined;
      }
      all.push(each);
    }
    if (own) all.push({ from: index, values: own });
    return all;
  }

  private passAlarm(all: readonly Heard[], isAnyLacking: boolean): void {
    const { neighbours, design } = this.node;
    const highest = all.reduce((most, { values }) => Math.max(most, values[ALARM_AT]), 0);
    this.alarm = nextAlarm(highest, isAnyLacking || all.length <= neighbours.length, design?.alarmPhases ?? 0);
  }
}
