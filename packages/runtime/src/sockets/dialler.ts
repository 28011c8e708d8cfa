import type { MessageOf, Vocabulary } from "@dackf/protocol";
import { WebSocket } from "ws";
import { Channel, type ChannelClosure, INTRODUCTION_MS } from "./channel.ts";
import { lookUpOnce } from "./look-up.ts";
import { bearer } from "./token.ts";

export const NO_ANSWER = "it did not answer in time";

const FIRST_RETRY_MS = 25;
const LONGEST_RETRY_MS = 1000;

export interface DiallerOptions<V extends Vocabulary> {
  readonly url: string;
  readonly vocabulary: V;
  readonly token?: string;
  /** For the upgrade request. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly maxFrameBytes: number;
  /** What to say first on each new connection. `localAddress` is this end's IP address. */
  introduction(localAddress: string): { readonly type: string };
  /** The other end's first message. Set the channel's `onMessage` here, or reject it. */
  onAnswer(channel: Channel<V>, answer: MessageOf<V>): void;
  /** An attempt has failed, or a connection has ended. Another attempt follows. */
  onClose(channel: Channel<V>, closure: ChannelClosure): void;
}

/** Keeps one connection to one address. It has one dial pending at most, so a dead address holds up nothing else. */
export class Dialler<V extends Vocabulary> {
  private channel?: Channel<V>;
  private timer?: NodeJS.Timeout;
  private retryMs = FIRST_RETRY_MS;
  private isStopped = false;

  constructor(private readonly options: DiallerOptions<V>) {
    this.dial();
  }

  get url(): string {
    return this.options.url;
  }

  /** The address is known to be alive: skip what is left of the back-off. */
  hurry(): void {
    this.retryMs = FIRST_RETRY_MS;
    if (!this.channel && !this.isStopped) this.dial();
  }

  stop(reason: string): void {
    this.isStopped = true;
    clearTimeout(this.timer);
    this.channel?.close(reason);
  }

  private dial(): void {
    const { url, token, headers, vocabulary, maxFrameBytes } = this.options;
    const socket = new WebSocket(url, {
      headers: { ...headers, ...(token && { authorization: bearer(token) }) },
      lookup: lookUpOnce,
      maxPayload: maxFrameBytes,
      perMessageDeflate: false,
    });
    const channel = new Channel(socket, vocabulary);
    this.channel = channel;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => channel.close(NO_ANSWER), INTRODUCTION_MS);
    let localAddress = "";
    let answeredAtMs = Number.POSITIVE_INFINITY;
    socket.once("upgrade", (response) => {
      localAddress = response.socket.localAddress ?? "";
    });
    socket.once("open", () => channel.send(this.options.introduction(localAddress)));
    channel.onMessage = (answer) => {
      clearTimeout(this.timer);
      answeredAtMs = performance.now();
      channel.onMessage = () => {};
      this.options.onAnswer(channel, answer);
    };
    channel.onClose = (closure) => {
      this.channel = undefined;
      clearTimeout(this.timer);
      this.options.onClose(channel, closure);
      if (this.isStopped) return;
      // Only a connection that lasted resets the back-off, or a peer that is rejected at once would be dialled without rest.
      if (performance.now() - answeredAtMs > LONGEST_RETRY_MS) this.retryMs = FIRST_RETRY_MS;
      this.timer = setTimeout(() => this.dial(), this.retryMs);
      this.retryMs = Math.min(2 * this.retryMs, LONGEST_RETRY_MS);
    };
  }
}
