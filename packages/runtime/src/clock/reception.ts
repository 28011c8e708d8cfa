import { type FromClock, type Hello, LONGEST_REASON, TO_CLOCK } from "@dackf/protocol";
import type { ClockLine } from "../logs/clock-log.ts";
import { type Channel, MAX_FRAME_BYTES } from "../sockets/channel.ts";
import { Gate } from "../sockets/gate.ts";
import type { Endpoint } from "../sockets/listen.ts";
import { acceptsPartialTruth } from "../sockets/partial-truth.ts";
import type { Farewell } from "./driver.ts";

export type NodeChannel = Channel<typeof TO_CLOCK>;

export interface ReceptionOptions {
  readonly endpoint: Endpoint;
  readonly token?: string;
  /** How many node containers Compose starts. Each must hear that the run is over, however late it comes. */
  readonly services?: number;
  /** Ends the wait for them. */
  readonly signal?: AbortSignal;
}

const LINGER_MS = 20_000;
/** A node that is told to end hangs up at once, unless it is frozen. */
const HANG_UP_MS = 500;

/** The clock's port: it works out who is calling, and sends away those for whom there is no work. */
export class Reception {
  /** The connections whose nodes have said so. */
  readonly takePartialTruth = new WeakSet<NodeChannel>();
  private readonly gate: Gate<typeof TO_CLOCK>;
  private readonly indices: Map<string, number>;
  private readonly yetToCall: Set<number>;
  private readonly leaving = new Set<NodeChannel>();
  private farewell?: Farewell;
  private onChange = () => {};

  constructor(
    private readonly options: ReceptionOptions,
    private readonly run: { readonly id: string; readonly nodeIds: readonly string[] },
    log: (line: ClockLine) => void,
    private readonly onNode: (node: number, channel: NodeChannel, hello: Hello) => void,
  ) {
    this.indices = new Map(run.nodeIds.map((id, node) => [id, node]));
    this.yetToCall = new Set(Array.from({ length: options.services ?? 0 }, (_, place) => place));
    this.gate = new Gate({
      vocabulary: TO_CLOCK,
      token: options.token,
      maxFrameBytes: MAX_FRAME_BYTES.toClock,
      expectedCallers: Math.max(run.nodeIds.length, options.services ?? 0),
      onCaller: (channel, first, headers) => {
        if (first.type !== "hello") return channel.reject(`it began with ${first.type}, not hello`);
        if (acceptsPartialTruth(headers)) this.takePartialTruth.add(channel);
        const refusal = this.receive(channel, first);
        if (refusal) log({ level: "warn", event: "refused", message: `refused process ${first.pid}: ${refusal}` });
      },
      onRefusal: (reason, address) =>
        log({ level: "warn", event: "refused", message: `refused a caller at ${address}: ${reason}` }),
    });
  }

  listen(): Promise<number> {
    return this.gate.listen(this.options.endpoint);
  }

  /** A container's supervisor is about to offer a new process for this node. */
  expectAgain(node: number): void {
    if (this.options.services) this.yetToCall.add(node);
  }

  expectNoMore(): void {
    this.yetToCall.clear();
  }

  dismiss(channel: NodeChannel, failed: boolean, reason: string): void {
    if (channel.isClosed) return;
    const timer = setTimeout(() => channel.close(reason), HANG_UP_MS);
    this.leaving.add(channel);
    channel.onMessage = () => {};
    channel.onClose = () => {
      clearTimeout(timer);
      this.leaving.delete(channel);
      this.onChange();
    };
    channel.send<FromClock>({ type: "end", failed, reason: reason.slice(0, LONGEST_REASON) });
  }

  /** From now on every caller gets the farewell. Resolves once all have gone. */
  async close(farewell: Farewell, connected: Iterable<NodeChannel>): Promise<void> {
    this.farewell = farewell;
    for (const channel of connected) this.dismiss(channel, farewell.failed, farewell.reason);
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, LINGER_MS);
      const { signal } = this.options;
      this.onChange = () => {
        if (this.leaving.size > 0 || (farewell.linger && this.yetToCall.size > 0 && !signal?.aborted)) return;
        clearTimeout(timer);
        resolve();
      };
      signal?.addEventListener("abort", this.onChange);
      this.onChange();
    });
    this.gate.close();
  }

  /** Returns why the caller was refused, if it was. */
  private receive(channel: NodeChannel, hello: Hello): string | undefined {
    const node = typeof hello.node === "string" ? this.indices.get(hello.node) : hello.node;
    const count = this.run.nodeIds.length;
    if (node !== undefined) this.yetToCall.delete(node);
    if (this.farewell) {
      this.dismiss(channel, this.farewell.failed, this.farewell.reason);
    } else if (node === undefined || (hello.run !== undefined && hello.run !== this.run.id)) {
      const refusal =
        node === undefined ? `the topology has no node ${JSON.stringify(hello.node)}` : "it belongs to another run";
      this.dismiss(channel, true, `the clock refused this process: ${refusal}`);
      return refusal;
    } else if (node >= count) {
      this.dismiss(channel, false, `the topology has ${count} nodes, so service ${node + 1} is spare`);
    } else this.onNode(node, channel, hello);
    return undefined;
  }
}
