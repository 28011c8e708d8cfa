import { NodeRunner } from "@dackf/algorithms";
import { RunError } from "@dackf/estimation";
import { fateOf } from "../faults/fate.ts";
import { LONGEST_REASON, type Setup } from "../wire/control-messages.ts";
import type { PeerMessage, Report, Tick } from "../wire/step-messages.ts";
import { briefingOf, lastPhaseIn, nodesInReach, readingSizeIn } from "./briefing.ts";
import { type Dialect, dialectOf } from "./dialects.ts";
import type { NodeEffect, NodeEvent, NodeNote } from "./events.ts";
import { flawIn } from "./message-checks.ts";
import { Peer, phaseOf } from "./peer.ts";
import { type FateOracle, StepRun } from "./step-run.ts";

/** A neighbour speaks to a node only in steps for which that node is ticked, so it is never honestly this far ahead. */
const FAR_FUTURE_STEPS = 16;

/** A node, without sockets or timers: events go in and effects come out. It decides whom to wait for, and how long. */
export class NodeMachine {
  readonly runner: NodeRunner;
  /** The step under way or last finished. */
  step = 0;
  private readonly dialect: Dialect;
  private readonly peers: Peer[];
  private readonly peersByNode: Map<number, Peer>;
  /** The step under way. */
  private run?: StepRun;
  private lastReport?: Report;
  private lateMessages = 0;
  private hasWarned = false;
  private hasFailed = false;
  /** The clock may have died before it ticked the neighbours, so no deadline runs until the next tick. */
  private isOnHold = false;
  private readonly effects: NodeEffect[] = [];

  constructor(readonly setup: Setup) {
    const briefing = briefingOf(setup);
    this.runner = new NodeRunner(briefing, { logs: true });
    this.dialect = dialectOf(setup);
    this.peers = briefing.neighbours.map((node) => new Peer(node, readingSizeIn(setup, node), lastPhaseIn(setup) + 1));
    this.peersByNode = new Map(this.peers.map((peer) => [peer.node, peer]));
  }

  /** When the driver must send a `timer` event, if ever. */
  get wakeAtMs(): number | undefined {
    return this.hasFailed || this.isOnHold ? undefined : this.run?.deadlineAtMs;
  }

  get linkedNeighbours(): number[] {
    return this.peers.filter(({ linked }) => linked).map(({ node }) => node);
  }

  handle(event: NodeEvent, nowMs: number): NodeEffect[] {
    if (this.hasFailed) return [];
    try {
      if (event.type === "message") this.onMessage(event.from, event.message);
      else if (event.type === "tick") this.onTick(event.tick, nowMs);
      else if (event.type === "link") this.onLink(event.neighbour, event.up);
      else if (event.type === "clock-lost") this.isOnHold = true;
      else this.onTimer(nowMs);
      this.advance(nowMs);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.hasFailed = true;
      this.effects.push({
        type: "tell-clock",
        message: { type: "failure", reason: error.message.slice(0, LONGEST_REASON) },
      });
    }
    return this.effects.splice(0);
  }

  private onTick(tick: Tick, nowMs: number): void {
    if (this.isOnHold) this.run?.countDeadlinesFrom(nowMs);
    this.isOnHold = false;
    if (tick.step <= this.step) {
      if (tick.step === this.lastReport?.step) this.effects.push({ type: "tell-clock", message: this.lastReport });
      return;
    }
    for (const peer of this.peers) this.brief(peer, tick);
    this.run = new StepRun(tick, nowMs, this.setup, this.peers, this.runner, this.dialect, this.fate);
    this.step = tick.step;
    this.run.speak(this.effects);
  }

  private brief(peer: Peer, { step, absent, impairments }: Tick): void {
    const wasAbsent = peer.absent;
    const wasCut = peer.cutDirection;
    peer.absent = absent.includes(peer.node);
    peer.impairment = impairments.find(({ neighbour }) => neighbour === peer.node);
    peer.startStep(step);
    // The clock has heard from it. Waiting lets this node see that it is joining, and give it M.
    if (wasAbsent && !peer.absent) this.trust(peer);
    const direction = peer.cutDirection;
    if (direction !== wasCut)
      this.note({ event: direction ? "link-cut" : "link-healed", step, neighbour: peer.node, direction });
    if (peer.earlyStep > step + FAR_FUTURE_STEPS) this.rejectFuture(peer, peer.earlyStep);
  }

  private onMessage(from: number, message: PeerMessage): void {
    const peer = this.peersByNode.get(from);
    if (!peer?.linked) return;
    const flaw = flawIn(message, peer.readingSize, this.setup);
    const phase = phaseOf(message);
    const { run, step } = this;
    if (flaw) {
      this.effects.push({ type: "reject", neighbour: from, reason: `a bad ${message.type} message: ${flaw}` });
    } else if (run && message.step > step + FAR_FUTURE_STEPS) {
      this.rejectFuture(peer, message.step);
    } else {
      this.trust(peer);
      if (message.step > step) peer.keepForLater(message);
      else if (message.step === step && ((run && phase >= run.phase) || peer.inbox[phase]))
        peer.inbox[phase] ??= message;
      else {
        this.lateMessages++;
        this.note({ event: "late", step: message.step, neighbour: from, phase });
      }
    }
  }

  private rejectFuture(peer: Peer, step: number): void {
    peer.earlyStep = 0;
    this.effects.push({
      type: "reject",
      neighbour: peer.node,
      reason: `a message for step ${step}, far in the future`,
    });
  }

  private onLink(neighbour: number, up: boolean): void {
    const peer = this.peersByNode.get(neighbour);
    if (!peer) return;
    peer.linked = up;
    // They may be from a process that has since been replaced.
    peer.earlyStep = 0;
    this.effects.push({ type: "tell-clock", message: { type: "link", neighbour, up } });
    if (!up) return;
    this.trust(peer);
    // The neighbour now waits for this step's messages, though some were due before the link stood.
    for (const message of peer.outbox) if (message) this.effects.push({ type: "send", to: neighbour, message });
  }

  private onTimer(nowMs: number): void {
    const { run } = this;
    if (!run || nowMs < (this.wakeAtMs ?? Number.POSITIVE_INFINITY)) return;
    for (const peer of this.peers) {
      if (!run.isWaitingFor(peer)) continue;
      peer.suspected = true;
      this.note({ event: "suspected", step: run.tick.step, neighbour: peer.node, phase: run.phase });
    }
  }

  private advance(nowMs: number): void {
    const { run } = this;
    while (run && !run.isFinished && !this.peers.some((peer) => run.isWaitingFor(peer))) {
      run.closePhase(nowMs);
      if (run.isFinished) this.conclude(run, nowMs);
      else run.speak(this.effects);
    }
  }

  private conclude(run: StepRun, nowMs: number): void {
    const { story, report } = run.conclude(nowMs, this.lateMessages);
    this.run = undefined;
    this.lateMessages = 0;
    this.lastReport = report;
    const { warning } = this.runner;
    if (warning && !this.hasWarned) {
      this.hasWarned = true;
      this.note({ event: "precision", step: story.step, warning });
      this.effects.push({ type: "tell-clock", message: { type: "warning", reason: warning } });
    }
    for (const news of this.runner.sensorNews) {
      const sensor = this.setup.defences?.ids[nodesInReach(this.setup).indexOf(news.sensor)] ?? "";
      this.note({ ...news, step: story.step, sensor });
    }
    this.note(story);
    this.effects.push({ type: "tell-clock", message: report });
  }

  private trust(peer: Peer): void {
    if (!peer.suspected) return;
    peer.suspected = false;
    this.note({ event: "trusted", step: this.step, neighbour: peer.node });
  }

  private note(note: NodeNote): void {
    this.effects.push({ type: "note", note });
  }

  private readonly fate: FateOracle = (peer, direction, phase) => {
    if (!peer.impairment) return "arrives";
    const [from, to] = direction === "in" ? [peer.node, this.setup.node] : [this.setup.node, peer.node];
    return fateOf({ from, to, step: this.step, phase }, peer.impairment, this.setup);
  };
}
