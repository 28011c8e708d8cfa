import type { Fate } from "../faults/fate.ts";
import { frameSize } from "../wire/codec.ts";
import type { Setup } from "../wire/control-messages.ts";
import type { Estimate, Gather, PeerMessage, Report, Tick, Trace } from "../wire/step-messages.ts";
import type { NodeEstimator } from "./estimator.ts";
import type { NodeEffect, StepStory } from "./events.ts";
import type { Peer } from "./peer.ts";

/** What becomes of the message of one phase, on its way from a neighbour or to it. */
export type FateOracle = (peer: Peer, direction: "in" | "out", phase: number) => Fate;

const NOTHING: number[] = [];

/** One step at one node: what it sends in each phase, and what it makes of what came. */
export class StepRun {
  /** The phase that is open. Past the last round, the step is finished. */
  phase = 0;
  private own: PeerMessage;
  private readonly self: number;
  private readonly heard: number[][] = [];
  private readonly missed: number[][] = [];
  private readonly traces = new Map<number, Trace>();
  private readonly joiners: Peer[] = [];
  private local: number[] = NOTHING;
  private weights: number[] = NOTHING;
  private weighted: number[] = NOTHING;
  private gatheredAtMs = 0;
  private tickedAtMs: number;
  private readonly traffic = { messages: 0, bytes: 0, lost: 0, late: 0 };

  constructor(
    readonly tick: Tick,
    readonly startedAtMs: number,
    private readonly setup: Setup,
    private readonly peers: readonly Peer[],
    private readonly estimator: NodeEstimator,
    private readonly fate: FateOracle,
  ) {
    const { step, confirmed, values, missing } = tick;
    this.tickedAtMs = startedAtMs;
    estimator.begin(step, confirmed);
    this.self = setup.members.findIndex(({ node }) => node === setup.node);
    this.own = { type: "gather", step, known: estimator.known, alarm: estimator.alarm, values, missing };
  }

  get isFinished(): boolean {
    return this.phase > this.setup.rounds;
  }

  /** Counted from the tick, so that one frozen node cannot make its neighbours late for theirs. */
  get deadlineAtMs(): number {
    return this.tickedAtMs + (this.phase + 1) * this.setup.deadlineMs;
  }

  countDeadlinesFrom(repeatedTickAtMs: number): void {
    this.tickedAtMs = repeatedTickAtMs;
  }

  isWaitingFor(peer: Peer): boolean {
    if (peer.inbox[this.phase] || !peer.linked || peer.suspected) return false;
    return !peer.absent && this.fate(peer, "in", this.phase) === "arrives";
  }

  /** Sends this phase's message to every neighbour that the script lets it reach. */
  speak(effects: NodeEffect[]): void {
    const { own, traffic } = this;
    const size = frameSize(own);
    const withCovariance =
      own.type === "estimate" && own.estimate.length > 0 && this.joiners.length > 0
        ? { ...own, covariance: this.estimator.covariance() }
        : undefined;
    for (const peer of this.peers) {
      if (peer.absent || this.fate(peer, "out", this.phase) !== "arrives") continue;
      const message = withCovariance && this.joiners.includes(peer) ? withCovariance : own;
      peer.outbox.push(message);
      if (!peer.linked) continue;
      effects.push({ type: "send", to: peer.node, message });
      traffic.messages++;
      traffic.bytes += message === own ? size : frameSize(message);
    }
  }

  /** Uses what has come, and opens the next phase. */
  closePhase(nowMs: number): void {
    const { estimator } = this;
    const messages = this.collect();
    if (this.phase === 0) {
      estimator.gather(messages as (Gather | undefined)[]);
      if (!estimator.joining) this.local = estimator.estimate();
      this.gatheredAtMs = nowMs;
    } else {
      const weights = estimator.combine(messages as (Estimate | undefined)[], this.phase);
      if (weights.length > 0) {
        this.weights = weights;
        this.weighted = this.setup.members.filter((_, member) => messages[member]).map(({ node }) => node);
      }
    }
    if (estimator.joining || this.missed.some((missed) => missed.length > 0)) {
      this.traces.set(this.setup.node, { node: this.setup.node, known: estimator.known, missed: [...this.missed] });
    }
    this.phase++;
    if (this.isFinished) {
      estimator.finish();
      return;
    }
    this.own = {
      type: "estimate",
      step: this.tick.step,
      round: this.phase,
      heardCount: this.heard[0].length + 1,
      alarm: estimator.alarm,
      estimate: estimator.joining || this.phase === 1 ? this.local : estimator.estimate(),
      covariance: NOTHING,
      traces: [...this.traces.values()],
    };
  }

  private collect(): (PeerMessage | undefined)[] {
    const { phase, estimator } = this;
    const messages = new Array<PeerMessage | undefined>(this.peers.length + 1).fill(undefined);
    if (phase === 0 || !estimator.joining) messages[this.self] = this.own;
    const heard: number[] = [];
    const missed: number[] = [];
    for (const peer of this.peers) {
      const fate = peer.absent ? "cut" : this.fate(peer, "in", phase);
      if (fate === "lost" || fate === "late") this.traffic[fate]++;
      const message = fate === "arrives" ? peer.inbox[phase] : undefined;
      if (!message || (message.type === "estimate" && !estimator.canUse(message))) {
        missed.push(peer.node);
        continue;
      }
      heard.push(peer.node);
      messages[peer.member] = message;
      if (message.type === "estimate") {
        for (const trace of message.traces) this.learn(trace);
      } else if (message.known !== this.tick.step - 1) {
        this.joiners.push(peer);
        this.learn({ node: peer.node, known: message.known, missed: [] });
      }
    }
    this.heard.push(heard);
    this.missed.push(missed);
    return messages;
  }

  private learn(trace: Trace): void {
    if (trace.node === this.setup.node) return;
    if (trace.missed.length >= (this.traces.get(trace.node)?.missed.length ?? 0)) this.traces.set(trace.node, trace);
  }

  /** `reallyLate` counts the messages that came after their phase since the last report. */
  conclude(nowMs: number, reallyLate: number): { story: StepStory; report: Report } {
    const { tick, heard, weights, weighted, local } = this;
    const { step } = tick;
    const { messages, bytes, lost, late } = this.traffic;
    const estimate = this.estimator.estimate();
    const { joining, alarm } = this.estimator;
    const gatherMs = this.gatheredAtMs - this.startedAtMs;
    const diffuseMs = nowMs - this.gatheredAtMs;
    const traces = [...this.traces.values()];
    return {
      story: {
        event: "step",
        step,
        tick,
        joining,
        alarm,
        heard,
        weights,
        weighted,
        local,
        estimate,
        gatherMs,
        diffuseMs,
      },
      report: { type: "report", step, estimate, traces, messages, bytes, lost, late: late + reallyLate },
    };
  }
}
