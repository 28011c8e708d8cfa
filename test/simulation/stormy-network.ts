import { type Random, range } from "@dackf/estimation";
import {
  ClockMachine,
  MemoryNetwork,
  type MemoryProcess,
  type NetworkObserver,
  type NodeEffect,
  type NodeEvent,
  type NodeMachine,
  type Scenario,
  type StepMessage,
  type StepRecord,
  worldOf,
} from "@dackf/protocol";

/** The chance of each mishap: the first four for each message or effect, and the others for each step. */
export interface Weather {
  readonly loss: number;
  readonly duplication: number;
  readonly delay: number;
  readonly crash: number;
  readonly freeze: number;
  readonly brokenLink: number;
  readonly partition: number;
  readonly clockCrash: number;
}

export const CALM: Weather = {
  loss: 0,
  duplication: 0,
  delay: 0,
  crash: 0,
  freeze: 0,
  brokenLink: 0,
  partition: 0,
  clockCrash: 0,
};

function newClock(scenario: Scenario, records?: readonly StepRecord[], replacedAt?: number): ClockMachine {
  const resume = records && {
    step: records.length,
    replacedAt,
    confirmed: scenario.nodes.map((_, node) => records.findLast(({ estimates }) => estimates[node])?.step ?? 0),
  };
  return new ClockMachine(scenario, { run: "storm", world: worldOf(scenario), canSpawn: true, resume });
}

/** The production machines, with everything going wrong around them that no script told them of. */
export class StormyNetwork extends MemoryNetwork {
  weather = CALM;
  /** The steps that have been stored. */
  readonly records: StepRecord[] = [];
  private sides: number[] = [];
  private readonly frozen = new Map<MemoryProcess, NodeEvent[]>();

  constructor(
    private readonly scenario: Scenario,
    private readonly random: Random,
    observer: NetworkObserver,
  ) {
    super(newClock(scenario), observer);
  }

  get nowMs(): number {
    return this.agenda.nowMs;
  }

  machineOf(node: number): NodeMachine | undefined {
    return this.processes.get(node)?.machine;
  }

  /** Runs a step, and stores it unless the clock dies first. */
  weatherStep(): void {
    const { weather, clock } = this;
    const { step } = clock;
    const nodes = range(this.scenario.nodes.length);
    if (this.happens(weather.partition)) this.sides = nodes.map(() => this.random.below(2));
    else if (weather === CALM || this.happens(0.3)) this.sides = [];
    for (const node of nodes) if (!this.processes.has(node)) this.respawnSoon(node);
    if (this.happens(weather.freeze)) this.soon(1, () => this.freeze(this.random.below(nodes.length)));
    if (this.happens(weather.brokenLink)) this.soon(1, () => this.breakLink());
    if (this.happens(weather.clockCrash))
      this.soon(1, () => this.clock === clock && clock.step === step && this.replaceClock(true));

    const record = this.runStep();
    if (this.happens(weather.clockCrash)) this.replaceClock(false);
    else this.records.push(record);
  }

  protected override carry(
    _: StepMessage,
    from: number | undefined,
    to: number | undefined,
    deliver: () => void,
  ): void {
    const { weather, clock } = this;
    // A node has one socket to the clock, so it hears nothing of the last clock once it has greeted the next.
    const arrive = () => (from !== undefined || this.clock === clock || !this.connections.has(to ?? -1)) && deliver();
    const isSevered = from !== undefined && to !== undefined && this.sides[from] !== this.sides[to];
    if (isSevered || this.happens(weather.loss)) return;
    for (let copies = this.happens(weather.duplication) ? 2 : 1; copies > 0; copies--) {
      if (this.happens(weather.delay)) this.soon(this.happens(0.8) ? 0.5 : 5, arrive);
      else this.agenda.add(arrive);
    }
  }

  /** A crash may come between any two effects, so a node can die having told only some of its neighbours. */
  protected override perform(source: MemoryProcess, effect: NodeEffect): void {
    if (this.isAlive(source) && this.happens(this.weather.crash)) {
      this.kill(source.node);
      this.respawnSoon(source.node);
    }
    if (this.isAlive(source)) super.perform(source, effect);
  }

  protected override tellNode(target: MemoryProcess, event: NodeEvent): void {
    const backlog = this.frozen.get(target);
    if (backlog) backlog.push(event);
    else super.tellNode(target, event);
  }

  protected override nodesWakeAtMs(): number {
    const awake = [...this.processes.values()].filter((one) => !this.frozen.has(one));
    return Math.min(...awake.map(({ machine }) => machine?.wakeAtMs ?? Number.POSITIVE_INFINITY));
  }

  /** As over real sockets: the link is closed, and dialled again. */
  protected override reject(source: MemoryProcess, neighbour: number): void {
    const other = source.links.get(neighbour);
    if (!other) return;
    this.setLink(source, other, false);
    this.setLink(other, source, false);
    this.soon(2, () => this.dial(source, neighbour));
  }

  private breakLink(): void {
    const [a, b] = this.scenario.links[this.random.below(this.scenario.links.length)];
    const source = this.processes.get(a);
    if (source) this.reject(source, b);
  }

  private freeze(node: number): void {
    const target = this.processes.get(node);
    if (!target || this.frozen.has(target)) return;
    const backlog: NodeEvent[] = [];
    this.frozen.set(target, backlog);
    this.soon(10, () => {
      this.frozen.delete(target);
      for (const event of backlog) this.tellNode(target, event);
    });
  }

  private replaceClock(isMidStep: boolean): void {
    // Otherwise the record has lost a finished step, as in a power cut.
    this.clock = newClock(this.scenario, this.records, isMidStep ? this.clock.replacedAt : undefined);
    this.connections.clear();
    for (const survivor of this.processes.values()) this.tellNode(survivor, { type: "clock-lost" });
    for (const survivor of this.processes.values()) this.reconnectSoon(survivor);
    for (const node of range(this.scenario.nodes.length)) this.respawnSoon(node);
    this.tellClock({ type: "start" });
    if (isMidStep) this.tellClock({ type: "advance" });
  }

  private reconnectSoon(survivor: MemoryProcess): void {
    this.soon(2, () => {
      if (this.frozen.has(survivor)) this.reconnectSoon(survivor);
      else if (this.connections.get(survivor.node) !== survivor) this.connect(survivor);
    });
  }

  /** Calm steps take no virtual time, so some must be let pass for what is under way to end. */
  idle(forMs: number): void {
    const untilMs = this.nowMs + forMs;
    while (this.nowMs < untilMs) {
      this.agenda.advanceTo(Math.min(untilMs, this.agenda.nextAtMs ?? untilMs));
      this.agenda.drain();
      this.wakeNodes();
      this.tellClock({ type: "timer" });
      this.agenda.drain();
    }
  }

  private respawnSoon(node: number): void {
    this.soon(6, () => this.spawn(node));
  }

  private soon(deadlines: number, work: () => unknown): void {
    this.agenda.add(work, this.random.uniform() * deadlines * this.scenario.clock.deadlineMs);
  }

  private happens(chance: number): boolean {
    return chance > 0 && this.random.uniform() < chance;
  }
}
