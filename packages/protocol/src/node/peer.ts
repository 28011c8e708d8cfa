import type { Impairment, PeerMessage } from "../wire/step-messages.ts";

export function phaseOf(message: PeerMessage): number {
  return message.type === "gather" ? 0 : message.type === "estimate" ? message.round : message.phase;
}

/** The same lists serve every step. New ones would outlive a large network's step, and so pile up as old garbage. */
type ByPhase = (PeerMessage | undefined)[];

function clear(messages: ByPhase): void {
  for (let phase = 0; phase < messages.length; phase++) messages[phase] = undefined;
}

/** What a node holds about one neighbour. It keeps messages of two steps at most, so it is bounded. */
export class Peer {
  linked = false;
  suspected = false;
  /** The clock did not tick it in this step. */
  absent = false;
  impairment?: Impairment;
  /** This step's messages from it. */
  inbox: ByPhase;
  /** This step's messages to it, to send again if a new link comes up. */
  readonly outbox: ByPhase;
  /** The step of the messages that came before their tick, or 0. */
  earlyStep = 0;
  private early: ByPhase;

  constructor(
    readonly node: number,
    /** In complex components. */
    readonly readingSize: number,
    phases: number,
  ) {
    [this.inbox, this.outbox, this.early] = [0, 1, 2].map(() => new Array(phases).fill(undefined));
  }

  keepForLater(message: PeerMessage): void {
    if (this.earlyStep < message.step) {
      this.earlyStep = message.step;
      clear(this.early);
    }
    if (this.earlyStep === message.step) this.early[phaseOf(message)] ??= message;
  }

  startStep(step: number): void {
    clear(this.outbox);
    clear(this.inbox);
    if (this.earlyStep === step) [this.inbox, this.early] = [this.early, this.inbox];
    if (this.earlyStep <= step) this.earlyStep = 0;
  }

  get cutDirection(): "in" | "out" | "both" | undefined {
    if (this.impairment?.cutIn) return this.impairment.cutOut ? "both" : "in";
    return this.impairment?.cutOut ? "out" : undefined;
  }
}
