import type { Duplex } from "node:stream";
import { decode, isStepMessage, type MessageOf, ProtocolError, type Vocabulary } from "@dackf/protocol";
import type { WebSocket } from "ws";
import { webSocketFrame } from "./frames.ts";

/** ws has no back-pressure, so this is the bound on what waits for a peer that does not read. */
const MAX_UNSENT_BYTES = 8 * 2 ** 20;
const MAX_SILENT_BEATS = 5;

interface Typed {
  readonly type: string;
}

export interface ChannelClosure {
  readonly reason: string;
  /** True if the other end broke the protocol. */
  readonly isViolation: boolean;
}

/** One WebSocket that carries checked messages. Whatever goes wrong on it ends in one call of `onClose`. */
export class Channel<V extends Vocabulary> {
  onMessage: (message: MessageOf<V>) => void = () => {};
  onClose: (closure: ChannelClosure) => void = () => {};
  isClosed = false;
  private silentBeats = 0;
  private readonly hasDialled: boolean;

  /** `stream` is what an accepted WebSocket runs on. A dialled one has none until it is answered. */
  constructor(
    private readonly socket: WebSocket,
    private readonly vocabulary: V,
    private stream?: Duplex,
  ) {
    this.hasDialled = !stream;
    socket.once("upgrade", (response) => {
      this.stream = response.socket;
    });
    socket.on("message", (data, isBinary) => this.receive(data as Buffer, isBinary));
    socket.on("pong", () => {
      this.silentBeats = 0;
    });
    socket.on("close", () => this.close("the other end closed the connection"));
    socket.on("error", (error: NodeJS.ErrnoException) => this.close(error.message, error.code?.startsWith("WS_ERR")));
  }

  send<Message extends Typed>(message: Message): void {
    const { socket, stream } = this;
    if (!stream || socket.readyState !== socket.OPEN) return;
    if (stream.writableLength > MAX_UNSENT_BYTES) this.reject("it does not read its messages");
    // Without compression, ws writes each of its own frames at once, so these cannot cut into one.
    else if (isStepMessage(message)) stream.write(webSocketFrame(message, this.hasDialled));
    else socket.send(JSON.stringify(message));
  }

  /** Sends a last message, and calls back once the system has it. */
  sendLast<Message extends Typed>(message: Message, done: () => void): void {
    if (this.socket.readyState === this.socket.OPEN) this.socket.send(JSON.stringify(message), () => done());
    else done();
  }

  /** Call at a steady rate. Counting beats, and not time, keeps a process that was frozen from blaming its peers. */
  beat(): void {
    if (this.silentBeats >= MAX_SILENT_BEATS) this.close("it answers no heartbeat");
    else if (this.silentBeats++ > 0 && this.socket.readyState === this.socket.OPEN) this.socket.ping();
  }

  reject(reason: string): void {
    this.close(reason, true);
  }

  close(reason: string, isViolation = false): void {
    if (this.isClosed) return;
    this.isClosed = true;
    // A polite close could wait 30 s for a dead peer.
    this.socket.terminate();
    // Later, so that no caller is re-entered in the middle of a send.
    queueMicrotask(() => this.onClose({ reason, isViolation }));
  }

  private receive(data: Buffer, isBinary: boolean): void {
    if (this.isClosed) return;
    this.silentBeats = 0;
    let message: MessageOf<V>;
    try {
      message = decode(this.vocabulary, isBinary ? data : data.toString());
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      this.reject(error.message);
      return;
    }
    this.onMessage(message);
  }
}

export function heartbeatIntervalMs(deadlineMs: number): number {
  return Math.max(1000, deadlineMs);
}

/** How long a new connection may take to say who it is. */
export const INTRODUCTION_MS = 10_000;

/** The largest frames: between neighbours, M at the largest state; to a node, its setup. */
export const MAX_FRAME_BYTES = { betweenPeers: 2 ** 20, toClock: 16 * 2 ** 20, fromClock: 256 * 2 ** 20 };
