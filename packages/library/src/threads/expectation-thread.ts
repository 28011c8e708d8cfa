// A long run's theory takes half of its report's time, so a second thread works it out while the first reads on.
import { on } from "node:events";
import { type MessagePort, Worker } from "node:worker_threads";
import { RunError } from "@dackf/estimation";
import {
  lastPhaseOf,
  type PackedPattern,
  packPattern,
  type StepRecord,
  talkingNeighbours,
  unpackPattern,
} from "@dackf/protocol";
import { type Expect, type Expectation, type ExpectationRequest, ExpectationTally } from "@dackf/web/expectation";
import { builtFile } from "../paths.ts";

export const EXPECTATION_WORKER = "expectation";
const ESTIMATES_IN_A_BATCH = 2000;
/** The reader waits when it is so far ahead, or a long run would pile up in memory. */
const MOST_BATCHES_AHEAD = 30;

/** A whole pattern takes longer to copy than all the rest of its step. */
type PackedStep = Omit<StepRecord, "pattern"> & { readonly pattern: PackedPattern };
/** A request, and then its steps. The worker answers each batch with null, but the last with its result. */
type Message = ExpectationRequest | { readonly batch: readonly PackedStep[]; readonly isLast?: true };

export class ExpectationThread {
  private readonly worker = new Worker(builtFile("worker.js"), { execArgv: [], workerData: EXPECTATION_WORKER });
  private readonly replies = on(this.worker, "message");

  readonly expect: Expect = async (request, steps) => {
    const [neighbours, lastPhase] = [talkingNeighbours(request.scenario), lastPhaseOf(request.scenario.filter)];
    const send = (message: Message) => this.worker.postMessage(message);
    send(request);
    const batch: PackedStep[] = [];
    let sent = 0;
    for (const record of steps) {
      batch.push({ ...record, pattern: packPattern(record.step, record.pattern, neighbours, lastPhase) });
      if (batch.length * neighbours.length < ESTIMATES_IN_A_BATCH) continue;
      send({ batch: batch.splice(0) });
      if (++sent > MOST_BATCHES_AHEAD) await this.nextReply();
    }
    send({ batch, isLast: true });
    for (;;) {
      const result = await this.nextReply();
      if (result) return result;
    }
  };

  close(): void {
    void this.worker.terminate();
  }

  private async nextReply(): Promise<Expectation | null> {
    try {
      return (await this.replies.next()).value[0];
    } catch (error) {
      throw new RunError((error as Error).message);
    }
  }
}

/** The worker's side. Each request starts afresh. */
export function serveExpectations(port: MessagePort): void {
  let tally: ExpectationTally;
  let unpacked: (packed: PackedStep) => StepRecord;
  port.on("message", (message: Message) => {
    if ("batch" in message) {
      for (const packed of message.batch) tally.add(unpacked(packed));
      port.postMessage(message.isLast ? tally.result() : null);
      return;
    }
    const [neighbours, lastPhase] = [talkingNeighbours(message.scenario), lastPhaseOf(message.scenario.filter)];
    tally = new ExpectationTally(message);
    unpacked = (packed) => ({ ...packed, pattern: unpackPattern(packed.step, packed.pattern, neighbours, lastPhase) });
  });
}
