import type { PeerMessage } from "@dackf/protocol";
import type { ChannelClosure } from "../sockets/channel.ts";

/** One end of a link between two nodes in one process. Like a socket, it keeps order and never calls back at once. */
export class MemoryLink {
  onMessage: (message: PeerMessage) => void = () => {};
  onClose: (closure: ChannelClosure) => void = () => {};
  private isClosed = false;
  readonly otherEnd: MemoryLink;

  constructor(otherEnd?: MemoryLink) {
    this.otherEnd = otherEnd ?? new MemoryLink(this);
  }

  send(message: PeerMessage): void {
    const { otherEnd } = this;
    if (!this.isClosed) later(() => otherEnd.isClosed || otherEnd.onMessage(message));
  }

  /** Both ends live and die with one process, so there is nothing to find out. */
  beat(): void {}

  reject(reason: string): void {
    this.close(reason, true);
  }

  close(reason: string, isViolation = false): void {
    if (this.isClosed) return;
    this.isClosed = true;
    later(() => {
      this.onClose({ reason, isViolation });
      this.otherEnd.close("the other end closed the connection");
    });
  }
}

const waiting: (() => void)[] = [];

/** One microtask for each message would cost more than the message. */
function later(task: () => void): void {
  if (waiting.push(task) > 1) return;
  queueMicrotask(() => {
    for (let at = 0; at < waiting.length; at++) waiting[at]();
    waiting.length = 0;
  });
}
