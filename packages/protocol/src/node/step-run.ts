import type { Heard, NodeRunner } from "@dackf/algorithms";
import type { Fate } from "../faults/fate.ts";
import type { Setup } from "../wire/control-messages.ts";
import { fromWireReading, type PeerMessage, type Report, type Tick, type Trace } from "../wire/step-messages.ts";
import { lastPhaseIn } from "./briefing.ts";
import { type Dialect, payloadOf } from "./dialects.ts";
import type { NodeEffect, StepStory } from "./events.ts";
import type { Peer } from "./peer.ts";

/** What becomes of the message of one phase, on its way from a neighbour or to it. */
export type FateOracle = (peer: Peer, direction: "in" | "out", phase: number) => Fate;

/** One step at one node: it carries the algorithm's payloads, phase by phase, and keeps track of who was heard. */
export class StepRun {
  /** The phase that is open. Past the last, the step is finished. */
  phase = 0;
  private readonly lastPhase: number;
  /** By phase. Most miss nobody, and get no list, since V8 would learn to make such lists in its old heap. */
  private readonly missed: (number[] | undefined)[] = [];
  private readonly traces = new Map<number, Trace>();
  private gatheredAtMs = 0;
  private tickedAtMs: number;
  private readonly traffic = { messages: 0, bytes: 0, lost: 0, late: 0 };

  constructor(
    readonly tick: Tick,
    readonly startedAtMs: number,
    private readonly setup: Setup,
    private readonly peers: readonly Peer[],
    private readonly runner: NodeRunner,
    private readonly dialect: Dialect,
    private readonly fate: FateOracle,
  ) {
    this.tickedAtMs = startedAtMs;
    this.lastPhase = lastPhaseIn(setup);
    runner.begin(tick.step, tick.confirmed, fromWireReading(tick));
  }

  get isFinished(): boolean {
    return this.phase > this.lastPhase;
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
    const { runner, dialect, traffic, phase } = this;
    const envelope = { step: this.tick.step, phase, known: runner.known, traces: [...this.traces.values()] };
    // Neighbours that get the same payload share one frame.
    let last: { values?: Float64Array; message: PeerMessage; bytes: number } | undefined;
    for (const peer of this.peers) {
      if (peer.absent || this.fate(peer, "out", phase) !== "arrives") continue;
      const values = runner.messageFor(peer.node)?.values;
      if (!last || last.values !== values) {
        const message = dialect.messageOf(values, envelope);
        last = { values, message, bytes: dialect.bytesOf(message) };
      }
      peer.outbox[phase] = last.message;
      if (!peer.linked) continue;
      effects.push({ type: "send", to: peer.node, message: last.message });
      if (values) traffic.messages++;
      traffic.bytes += last.bytes;
    }
  }

  /** Hands what has come to the algorithm, and opens the next phase. */
  closePhase(nowMs: number): void {
    const { runner } = this;
    runner.hear(this.collect());
    if (this.phase === 0) this.gatheredAtMs = nowMs;
    if (runner.joining || this.missed.some(Boolean)) {
      const missed = this.missed.map((nodes) => nodes ?? []);
      this.traces.set(this.setup.node, { node: this.setup.node, known: runner.known, missed });
    }
    this.phase++;
  }

  private collect(): Heard[] {
    const { phase } = this;
    const payloads: Heard[] = [];
    let missed: number[] | undefined;
    for (const peer of this.peers) {
      const fate = peer.absent ? "cut" : this.fate(peer, "in", phase);
      if (fate === "lost" || fate === "late") this.traffic[fate]++;
      const message = fate === "arrives" ? peer.inbox[phase] : undefined;
      const values = message && payloadOf(message);
      if (!message || !this.dialect.isHeard(values, phase, this.runner.joining)) {
        missed ??= [];
        missed.push(peer.node);
        continue;
      }
      if (values) payloads.push({ from: peer.node, values });
      if (message.type !== "estimate" && message.known !== this.tick.step - 1)
        this.learn({ node: peer.node, known: message.known, missed: [] });
      if (message.type !== "gather") for (const trace of message.traces) this.learn(trace);
    }
    this.missed.push(missed);
    return payloads;
  }

  private learn(trace: Trace): void {
    if (trace.node === this.setup.node) return;
    if (trace.missed.length >= (this.traces.get(trace.node)?.missed.length ?? 0)) this.traces.set(trace.node, trace);
  }

  /** `reallyLate` counts the messages that came after their phase since the last report. */
  conclude(nowMs: number, reallyLate: number): { story: StepStory; report: Report } {
    const { tick, runner } = this;
    const { step } = tick;
    const { messages, bytes, lost, late } = this.traffic;
    const estimate = runner.finish();
    const { joining, quarantined } = runner;
    const logged = runner.takeLogged();
    const { neighbours } = runner.briefing;
    const heard = this.missed.map((missed) =>
      missed ? neighbours.filter((node) => !missed.includes(node)) : neighbours,
    );
    const gatherMs = this.gatheredAtMs - this.startedAtMs;
    const diffuseMs = nowMs - this.gatheredAtMs;
    const traces = [...this.traces.values()];
    const told = this.setup.general ? { notes: logged } : logged;
    return {
      story: { event: "step", step, tick, joining, heard, estimate, gatherMs, diffuseMs, ...told },
      report: { type: "report", step, estimate, traces, messages, bytes, lost, late: late + reallyLate, quarantined },
    };
  }
}
