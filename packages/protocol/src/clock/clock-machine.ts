import {
  isInRange,
  keepReadings,
  RunError,
  readingOffsets,
  stateSize,
  type World,
  type WorldStep,
} from "@dackf/estimation";
import { FaultScript } from "../faults/script.ts";
import { patternFromReports } from "../record/pattern.ts";
import { addTraffic, type Distrust, type Incident, NO_TRAFFIC } from "../record/step-record.ts";
import { lastPhaseOf, longestStepMs, type Scenario, talkingNeighbours } from "../scenario.ts";
import type { ToClock } from "../wire/codec.ts";
import { type Report, type Tick, toWireReading } from "../wire/step-messages.ts";
import type { ClockEffect, ClockEvent, ClockNote } from "./events.ts";
import { Membership } from "./membership.ts";
import { Roster } from "./roster.ts";
import { nodeSetups } from "./setups.ts";
import { TickHold } from "./tick-hold.ts";

export interface ClockOptions {
  /** Names the run, so that no process of another can join it. */
  readonly run: string;
  readonly world: World;
  /** False if processes are started by others, as in containers. */
  readonly canSpawn: boolean;
  readonly resume?: ResumePoint;
}

/** Where an earlier clock's record ends. */
export interface ResumePoint {
  readonly step: number;
  /** For each node, the last step in which it reported. */
  readonly confirmed: readonly number[];
  /** The last step during which a new process got its setup, or 0. Absent if that is not known. */
  readonly replacedAt?: number;
}

export type NodeStatus = "live" | "joining" | "suspected" | "paused" | "dead";

interface OpenStep {
  readonly worldStep: WorldStep;
  readonly deadlineAtMs: number;
  readonly unanswered: Map<number, Tick>;
  readonly reports: Map<number, Report>;
}

/** The clock, without sockets or timers. It plays the world and the script, ticks the nodes, and records each step. */
export class ClockMachine {
  readonly script: FaultScript;
  /** The step under way, or else the next. */
  step: number;
  /** In this step, a process that has had no tick may have had a predecessor that did. */
  replacedAt: number;
  private readonly roster: Roster;
  private readonly membership: Membership;
  private readonly offsets: number[];
  private readonly hold: TickHold;
  private open?: OpenStep;
  private isStepWanted = false;
  /** The last clock may already have ticked this step. */
  private isRepeating: boolean;
  private hasFailed = false;
  private allDeadSinceMs?: number;
  private probeAtMs?: number;
  private incidents: Incident[] = [];
  private effects: ClockEffect[] = [];

  constructor(
    readonly scenario: Scenario,
    private readonly options: ClockOptions,
  ) {
    this.script = new FaultScript(scenario);
    this.roster = new Roster(talkingNeighbours(scenario));
    this.offsets = readingOffsets(scenario.system);
    this.membership = new Membership(this.roster, {
      script: this.script,
      setupOf: nodeSetups(scenario, options.run),
      canSpawn: options.canSpawn,
      emit: (effect) => this.effects.push(effect),
      notice: (incident) => this.notice(incident),
      cannotRestart: (node) => this.note({ event: "cannot-restart", step: this.step, node }),
      onNewcomer: () => {
        if (this.open || this.isRepeating) this.markReplacement();
      },
    });
    this.hold = new TickHold(scenario, this.roster, this.membership);
    this.step = (options.resume?.step ?? 0) + 1;
    this.isRepeating = options.resume !== undefined;
    this.replacedAt = options.resume ? (options.resume.replacedAt ?? this.step) : 0;
    for (let step = 1; step < this.step; step++) {
      this.script.playUpTo(step);
      this.nextWorldStep(step);
    }
    options.resume?.confirmed.forEach((step, node) => {
      this.roster.members[node].confirmed = step;
    });
  }

  get isOver(): boolean {
    return this.hasFailed || this.step > this.scenario.steps;
  }

  /** The first step that no node can have begun, and so the first that a new fault can change. */
  get nextFaultStep(): number {
    return this.open || (this.isRepeating && this.allDeadSinceMs === undefined) ? this.step + 1 : this.step;
  }

  /** When the driver must send a `timer` event, if ever. */
  get wakeAtMs(): number | undefined {
    if (this.isOver) return undefined;
    const patienceEndsAtMs = (this.allDeadSinceMs ?? Number.POSITIVE_INFINITY) + this.scenario.clock.patienceMs;
    const own = this.open?.deadlineAtMs ?? this.hold.wakeAtMs ?? patienceEndsAtMs;
    const earliest = Math.min(own, this.probeAtMs ?? own);
    return Number.isFinite(earliest) ? earliest : undefined;
  }

  statusOf(node: number): NodeStatus {
    const { state, unanswered, confirmed, lastTick, mayBeFrozen } = this.roster.members[node];
    if (this.roster.awaited.has(node)) return "joining";
    if (state === "gone" && mayBeFrozen) return "suspected";
    if (state === "gone" || state === "standby" || state === "dying") return "dead";
    if (unanswered) return "suspected";
    if (this.script.nodes.status(node) === "paused") return "paused";
    return state === "admitted" && confirmed === this.step - 1 && lastTick > 0 ? "live" : "joining";
  }

  /** Whether a dead node's process can be replaced from here. A container that was stopped from outside cannot. */
  canReplace(node: number): boolean {
    const { state, wasKilled } = this.roster.members[node];
    return this.options.canSpawn || wasKilled || state === "standby";
  }

  handle(event: ClockEvent, nowMs: number): ClockEffect[] {
    this.effects = [];
    if (this.isOver) return this.effects;
    try {
      this.dispatch(event, nowMs);
      if (this.open?.unanswered.size === 0) this.closeStep(this.open);
      if (!this.open && !this.isOver) this.tickIfReady(event, nowMs);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.hasFailed = true;
      this.effects.push({ type: "fail", reason: error.message });
    }
    return this.effects;
  }

  private dispatch(event: ClockEvent, nowMs: number): void {
    switch (event.type) {
      case "start":
        this.start();
        break;
      case "advance":
        this.isStepWanted = true;
        break;
      case "connected":
        this.membership.connected(event.node, event.hello, this.step);
        break;
      case "disconnected":
        this.open?.unanswered.delete(event.node);
        this.membership.disconnected(event.node);
        break;
      case "exited":
        this.membership.exited(event.node);
        break;
      case "message":
        this.onMessage(event.node, event.message, nowMs);
        break;
      case "faults":
        this.script.add(event.faults);
        if (!this.open) this.playFaults();
        break;
      case "timer":
        this.onTimer(nowMs);
    }
  }

  /** An earlier clock may have carried out this step's faults, so this asks only for the state that they lead to. */
  private start(): void {
    const { script, roster, membership, step } = this;
    if (this.isRepeating) this.notice({ kind: "clock-resumed" });
    // A node that had gone by itself when the last clock died must not hold this one up.
    const wasAway = roster.members.map(
      ({ confirmed }, node) => script.nodes.status(node) === "up" && confirmed !== step - 1,
    );
    script.playUpTo(step, (fault) => {
      this.note({ event: "fault", step, fault });
      if (fault.kind === "restart" && wasAway[fault.node]) membership.apply(fault);
    });
    const isKilled = (node: number) => script.nodes.status(node) === "killed";
    const startsAfresh = this.options.canSpawn && wasAway.every((isAway, node) => isAway || isKilled(node));
    roster.members.forEach((member, node) => {
      if (isKilled(node)) {
        member.wasKilled = true;
        membership.kill(node);
        return;
      }
      member.isMissed = wasAway[node];
      if (!wasAway[node] || startsAfresh) membership.summon(node);
    });
  }

  private markReplacement(): void {
    if (this.replacedAt !== this.step) this.effects.push({ type: "replacing", step: this.step });
    this.replacedAt = this.step;
  }

  private playFaults(): void {
    this.script.playUpTo(this.step, (fault) => {
      this.note({ event: "fault", step: this.step, fault });
      if (fault.kind === "kill" || fault.kind === "restart") this.membership.apply(fault);
    });
  }

  private onMessage(node: number, message: ToClock, nowMs: number): void {
    if (message.type === "report") this.onReport(node, message);
    else if (message.type === "link") this.membership.linked(node, message.neighbour, message.up);
    else if (message.type === "listening")
      this.membership.listening(node, message, nowMs + this.scenario.clock.deadlineMs);
    else if (message.type === "warning")
      this.note({ event: "warning", step: this.step, node, warning: message.reason });
    else if (message.type === "failure") throw new RunError(message.reason);
    else if (message.type === "hello") this.effects.push({ type: "reject", node, reason: "a second hello" });
  }

  private onReport(node: number, report: Report): void {
    const { estimate, step } = report;
    if (step > this.step) {
      this.effects.push({ type: "reject", node, reason: `a report for step ${step}, which is in the future` });
    } else if (estimate.length !== 2 * stateSize(this.scenario.system) || !estimate.every(isInRange)) {
      this.effects.push({
        type: "reject",
        node,
        reason: "a report whose estimate has the wrong size or is out of range",
      });
    } else {
      this.roster.members[node].unanswered = undefined;
      if (step === this.step && this.open?.unanswered.delete(node)) this.open.reports.set(node, report);
    }
  }

  private onTimer(nowMs: number): void {
    const { members } = this.roster;
    if (this.probeAtMs !== undefined && nowMs >= this.probeAtMs) {
      // A suspect gets no new ticks, which would pile up while it is frozen. Its answer to the old one clears it.
      this.probeAtMs = undefined;
      members.forEach(({ unanswered, state }, node) => {
        if (!unanswered || state !== "admitted") return;
        this.effects.push({ type: "send", node, message: unanswered });
        this.probeAtMs = nowMs + this.scenario.clock.deadlineMs;
      });
    }
    if (!this.open || nowMs < this.open.deadlineAtMs) return;
    for (const [node, tick] of this.open.unanswered) {
      members[node].unanswered = tick;
      members[node].isMissed = true;
      this.notice({ kind: "suspected", node });
      this.roster.admitAround(node);
      this.probeAtMs ??= nowMs + this.scenario.clock.deadlineMs;
    }
    this.open.unanswered.clear();
  }

  private tickIfReady(event: ClockEvent, nowMs: number): void {
    const waiting = this.hold.review(nowMs, event.type === "message");
    if (waiting) this.note({ event: "waiting", step: this.step, ...waiting });
    if (this.hold.isHolding || !this.isStepWanted) return;
    const ticked = this.chooseTicked(nowMs);
    if (!ticked.includes(true) && this.isHopeless()) {
      this.waitForAnyNode(nowMs);
      return;
    }
    this.allDeadSinceMs = undefined;
    this.isStepWanted = false;
    const open = this.sendTicks(ticked, nowMs);
    if (open.unanswered.size === 0) this.closeStep(open);
  }

  private chooseTicked(nowMs: number): boolean[] {
    const { members } = this.roster;
    const hasBegun = this.isRepeating && members.some((member) => member.isReachable && member.lastTick === this.step);
    return members.map((member, node) => {
      if (member.state === "linking" && (nowMs >= member.admitAtMs || this.allDeadSinceMs !== undefined))
        member.state = "admitted";
      // A new process must not run a step that the one before it may have run for the last clock.
      const sitsOut = hasBegun && member.lastTick === 0 && this.replacedAt === this.step;
      if (member.state !== "admitted" || member.unanswered || sitsOut) return false;
      return this.script.nodes.status(node) === "up";
    });
  }

  private isHopeless(): boolean {
    const isAnyAlive = this.roster.members.some((member) => member.state === "admitted" && !member.unanswered);
    return !isAnyAlive && !this.script.willRestartAnyNode();
  }

  private waitForAnyNode(nowMs: number): void {
    if (this.allDeadSinceMs === undefined) {
      this.allDeadSinceMs = nowMs;
      this.note({ event: "all-dead", step: this.step });
    } else if (nowMs >= this.allDeadSinceMs + this.scenario.clock.patienceMs) {
      throw new RunError(`every node is dead at step ${this.step}, and none came back`);
    }
  }

  private sendTicks(ticked: readonly boolean[], nowMs: number): OpenStep {
    const { step, offsets, roster, scenario } = this;
    const worldStep = this.nextWorldStep(step);
    const truth = Array.from(worldStep.truth ?? []);
    const deadlineAtMs = nowMs + longestStepMs(scenario);
    const open: OpenStep = { worldStep, deadlineAtMs, unanswered: new Map(), reports: new Map() };
    this.note({ event: "tick", step });
    roster.members.forEach((member, node) => {
      if (!ticked[node]) return;
      if (member.isMissed) this.notice({ kind: "returned", node });
      member.isMissed = false;
      member.lastTick = step;
      const { values, missing } = toWireReading(worldStep.readings, offsets[node], offsets[node + 1]);
      const tick: Tick = {
        type: "tick",
        step,
        confirmed: member.confirmed,
        values,
        missing,
        truth,
        absent: [],
        impairments: [],
      };
      for (const neighbour of roster.neighbours[node]) {
        if (!ticked[neighbour]) tick.absent.push(neighbour);
        const impairment = this.script.links.impairment(node, neighbour);
        if (impairment) tick.impairments.push(impairment);
      }
      open.unanswered.set(node, tick);
      this.effects.push({ type: "send", node, message: tick });
    });
    this.open = open;
    return open;
  }

  private nextWorldStep(step: number): WorldStep {
    const worldStep = this.options.world.next();
    this.script.sensors.distort(step, worldStep.readings);
    return worldStep;
  }

  private closeStep({ worldStep, reports }: OpenStep): void {
    const { step, roster, offsets, incidents } = this;
    const pattern = patternFromReports(step, reports, roster.neighbours, lastPhaseOf(this.scenario.filter));
    keepReadings(worldStep.readings, offsets, (node) => pattern[node]);
    let traffic = NO_TRAFFIC;
    const distrust: Distrust[] = [];
    const estimates = roster.members.map((member, node) => {
      const report = reports.get(node);
      if (!report) return undefined;
      member.confirmed = step;
      traffic = addTraffic(traffic, report);
      for (const sensor of report.quarantined ?? []) if (sensor < roster.members.length) distrust.push([node, sensor]);
      return report.estimate;
    });
    const record = { ...worldStep, step, pattern, estimates, traffic, incidents };
    this.effects.push({ type: "step", record: distrust.length > 0 ? { ...record, distrust } : record });
    this.incidents = [];
    this.open = undefined;
    this.isRepeating = false;
    this.step++;
    if (!this.isOver) this.playFaults();
  }

  private notice(incident: Incident): void {
    // A connection that flaps while the run is paused must not grow this list for ever.
    if (this.incidents.length < 4 * this.roster.members.length + 4) this.incidents.push(incident);
    this.note({ event: "incident", step: this.step, incident });
  }

  private note(note: ClockNote): void {
    this.effects.push({ type: "note", note });
  }
}
