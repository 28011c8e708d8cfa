import { areInRange, catchUp, copyInto, pooled } from "@dackf/estimation";
import type { Belief, Heard, Message, Numbers } from "../interface.ts";
import { algorithmNamed, builtInNamed, isLinearDiffusion } from "../registry.ts";
import { BeliefFilter, lazyBelief } from "./belief-filter.ts";
import type { Briefing } from "./briefing.ts";
import { nodeView, type Surroundings } from "./node-view.ts";
import { overflow } from "./overflow.ts";
import { guarded, type RunnableAlgorithm } from "./plugin-guard.ts";
import { needsScouting, withScouting } from "./scouting.ts";
import type { SensorNews } from "./screen.ts";
import { StepMemory } from "./step-memory.ts";

export interface RunnerOptions {
  /** How a node that joins is predicted across the steps that it missed. */
  readonly predict?: typeof catchUp;
  /** Whether to keep what the algorithm logs. */
  readonly logs?: boolean;
}

/** Runs one node's algorithm, phase by phase. Both engines use it, and so they give the same bits. */
export class NodeRunner implements Surroundings {
  trial = 0;
  step = 0;
  /** The step that the node's belief stood at when this one began. */
  known = 0;
  joining = false;
  private logged?: object;
  private readonly memory?: StepMemory;
  private readonly beliefs: BeliefFilter;
  private readonly algorithm: RunnableAlgorithm;
  private prepared?: { readonly value: unknown };
  private readonly readingLength: number;
  private last: Belief;
  private running?: Generator<Message, Belief, readonly Heard[]>;
  private message: Message;
  /** The open phase's message as neighbours hear it, if they all get the same. */
  private broadcast?: Heard;
  private result?: Belief;
  private finishedStep = 0;

  constructor(
    readonly briefing: Briefing,
    private readonly options: RunnerOptions = {},
  ) {
    const algorithm = algorithmNamed(briefing.algorithm, briefing.plugin);
    this.memory = isLinearDiffusion(briefing.algorithm) ? new StepMemory() : undefined;
    this.beliefs = new BeliefFilter(briefing, this.memory?.allocate ?? pooled);
    this.last = this.beliefs.prior;
    this.readingLength = briefing.index < 0 ? 0 : this.beliefs.readingLength(briefing.index);
    const node = nodeView(briefing, algorithm, this.beliefs, this);
    this.algorithm = builtInNamed(briefing.algorithm)
      ? {
          prepare: () => algorithm.prepare?.(node),
          step: needsScouting(briefing)
            ? (last, input) => withScouting(algorithm, node, this.beliefs, last, input)
            : (last, input) => algorithm.step(node, last, input),
          overhead: (message) => algorithm.overhead?.(message) ?? 0,
        }
      : guarded(algorithm, node, briefing.phases);
  }

  get warning(): string | undefined {
    return this.beliefs.filter.warning;
  }

  /** Under `quarantine`: the nodes whose sensors the finished step left in it. */
  get quarantined(): number[] | undefined {
    return this.briefing.quarantine ? this.beliefs.screen?.quarantined() : undefined;
  }

  get sensorNews(): SensorNews[] {
    return this.beliefs.screen?.news(this.step) ?? [];
  }

  /** The belief at the end of the last finished step. */
  get belief(): Belief {
    return this.result ?? this.last;
  }

  /**
   * Runs up to the first phase. It keeps the last step's work only if that is `confirmed`, as recorded by the clock.
   * A belief therefore never rests on a step that the record lacks, and a replay can follow it.
   */
  begin(step: number, confirmed: number, readings: ArrayLike<number>, readingAt = 0): void {
    const isLastKept = confirmed > 0 && confirmed === this.finishedStep;
    this.memory?.beginStep(isLastKept);
    if (isLastKept) {
      const revised = this.beliefs.screen?.revised(this.belief);
      this.last = revised ? { ...this.belief, ...revised } : this.belief;
      this.known = confirmed;
    } else if (confirmed !== this.known) {
      this.last = this.beliefs.prior;
      this.known = 0;
    }
    this.beliefs.screen?.begin(isLastKept ? "last step" : this.known > 0 ? "step before" : "prior");
    const joining = this.known !== step - 1;
    this.step = step;
    this.joining = joining;
    this.finishedStep = 0;
    this.result = undefined;
    this.logged = undefined;
    const reading = copyInto(this.beliefs.allocate(this.readingLength), readings, readingAt);
    // Not in the constructor, since only a step can report a plug-in's failure.
    this.prepared ??= { value: this.algorithm.prepare() };
    const input = { step, reading, joining, prepared: this.prepared.value };
    this.running = this.algorithm.step(joining ? this.caughtUp() : this.last, input);
    this.follow(this.running.next());
  }

  private caughtUp(): Belief {
    const { last, known, step } = this;
    return lazyBelief(() => this.beliefs.catchUp(last, known, step - 1, this.options.predict ?? catchUp));
  }

  /** What a neighbour is to hear in the open phase, if anything. */
  messageFor(neighbour: number): Heard | undefined {
    const { message } = this;
    return typeof message === "function" ? this.asHeard(message(neighbour)) : this.broadcast;
  }

  /** How many of a message's numbers are not its header. */
  payloadLength({ values }: Heard): number {
    return values.length - this.algorithm.overhead(values);
  }

  /** Ends the open phase. An algorithm that has already returned is silent in the rest. */
  hear(heard: readonly Heard[]): void {
    if (this.running) this.follow(this.running.next(heard));
  }

  /** Ends the step, after its last phase, and gives the estimate. */
  finish(): number[] {
    if (!this.result) throw new Error(`${this.briefing.algorithm} yields more often than its phases allow`);
    const { estimate: values } = this.result;
    const estimate = new Array<number>(values.length);
    for (let at = 0; at < estimate.length; at++) estimate[at] = values[at];
    if (!areInRange(values)) throw overflow(this.briefing, this.step, this.result.covariance);
    this.beliefs.screen?.finish(this.step, values);
    this.finishedStep = this.step;
    return estimate;
  }

  get isLogging(): boolean {
    return this.options.logs === true;
  }

  log(fields: object): void {
    if (this.isLogging) this.logged = Object.assign(this.logged ?? {}, fields);
  }

  /** Hands over what the algorithm has logged in this step, and forgets it. */
  takeLogged(): object | undefined {
    const { logged } = this;
    this.logged = undefined;
    return logged;
  }

  private asHeard(values: Numbers | undefined): Heard | undefined {
    return (
      values && {
        from: this.briefing.index,
        values: values instanceof Float64Array ? values : Float64Array.from(values),
      }
    );
  }

  private follow(turn: IteratorResult<Message, Belief>): void {
    const message = turn.done ? undefined : turn.value;
    this.message = message;
    this.broadcast = typeof message === "function" ? undefined : this.asHeard(message);
    if (!turn.done) return;
    this.result = turn.value;
    this.running = undefined;
  }
}
