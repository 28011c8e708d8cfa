import type { Impairment, PeerMessage } from "../wire/step-messages.ts";

export function phaseOf(message: PeerMessage): number {
  return message.type === "gather" ? 0 : message.type === "estimate" ? message.round : message.phase;
}

/** What a node holds about one neighbour. It keeps messages of two steps at most, so it is bounded. */
export class Peer {
  linked = false;
  suspected = false;
  /** The clock did not tick it in this step. */
  absent = false;
  impairment?: Impairment;
  /** This step's messages from it, by phase. */
  inbox: (PeerMessage | undefined)[] = [];
  /** This step's messages to it, to send again if a new link comes up. */
  outbox: PeerMessage[] = [];
  /** Messages that came before their tick, by phase. */
  early?: { readonly step: number; readonly messages: (PeerMessage | undefined)[] };

  constructor(readonly node: number) {}

  keepForLater(message: PeerMessage): void {
    if (!this.early || this.early.step < message.step) this.early = { step: message.step, messages: [] };
    if (this.early.step === message.step) this.early.messages[phaseOf(message)] ??= message;
  }

  startStep(step: number): void {
    this.outbox = [];
    this.inbox = this.early?.step === step ? this.early.messages : [];
    if (this.early && this.early.step <= step) this.early = undefined;
  }

  get cutDirection(): "in" | "out" | "both" | undefined {
    if (this.impairment?.cutIn) return this.impairment.cutOut ? "both" : "in";
    return this.impairment?.cutOut ? "out" : undefined;
  }
}
