import {
  type Address,
  BETWEEN_PEERS,
  type Greeting,
  type MessageOf,
  type PeerMessage,
  PROTOCOL_VERSION,
  type Setup,
} from "@dackf/protocol";
import { type Channel, type ChannelClosure, MAX_FRAME_BYTES } from "../sockets/channel.ts";
import { Dialler } from "../sockets/dialler.ts";
import { Gate } from "../sockets/gate.ts";
import { hostAndPort } from "../sockets/listen.ts";
import { MemoryLink } from "./memory-link.ts";

type Peers = typeof BETWEEN_PEERS;
type Link = Channel<Peers> | MemoryLink;

/** The nodes that share a process, by index. They link up without sockets. */
export type Housemates = Map<number, PeerLinks>;

export interface PeerListener {
  linked(neighbour: number): void;
  unlinked(neighbour: number, reason: string): void;
  received(neighbour: number, message: PeerMessage): void;
  /** Someone broke the protocol, or was not let in. */
  refused(reason: string, who: string | number | undefined): void;
}

/** A node's links to its neighbours. It dials those of higher index, and the others dial it. */
export class PeerLinks {
  private readonly channels = new Map<number, Link>();
  private readonly diallers = new Map<number, Dialler<Peers>>();
  private readonly gate: Gate<Peers>;

  constructor(
    private readonly setup: Setup,
    private readonly token: string | undefined,
    private readonly listener: PeerListener,
    private readonly housemates?: Housemates,
  ) {
    housemates?.set(setup.node, this);
    this.gate = new Gate({
      vocabulary: BETWEEN_PEERS,
      token,
      maxFrameBytes: MAX_FRAME_BYTES.betweenPeers,
      expectedCallers: setup.members.length,
      onCaller: (channel, introduction) => this.accept(channel, introduction),
      onRefusal: (reason, address) => listener.refused(reason, address),
    });
  }

  listen(host: string): Promise<number> {
    return this.gate.listen({ host, port: 0 });
  }

  send(neighbour: number, message: PeerMessage): void {
    this.channels.get(neighbour)?.send(message);
  }

  reject(neighbour: number, reason: string): void {
    this.channels.get(neighbour)?.reject(reason);
  }

  dial(neighbour: number, address: Address): void {
    const housemate = this.housemates?.get(neighbour);
    if (housemate) {
      this.linkInMemory(neighbour, housemate);
      return;
    }
    const url = `ws://${hostAndPort(address)}`;
    const current = this.diallers.get(neighbour);
    if (current?.url === url) {
      current.hurry();
      return;
    }
    current?.stop("it has moved to a new address");
    const dialler = new Dialler({
      url,
      vocabulary: BETWEEN_PEERS,
      token: this.token,
      maxFrameBytes: MAX_FRAME_BYTES.betweenPeers,
      introduction: () => this.greeting(neighbour),
      onAnswer: (channel, answer) => {
        if (this.identify(channel, answer, (from) => from === neighbour) !== undefined)
          this.establish(neighbour, channel);
      },
      onClose: (channel, closure) => this.closed(neighbour, channel, closure),
    });
    this.diallers.set(neighbour, dialler);
  }

  beat(): void {
    for (const channel of this.channels.values()) channel.beat();
  }

  close(): void {
    this.housemates?.delete(this.setup.node);
    for (const channel of this.channels.values()) channel.close("this node is stopping");
    this.channels.clear();
    for (const dialler of this.diallers.values()) dialler.stop("this node is stopping");
    this.gate.close();
  }

  private linkInMemory(neighbour: number, housemate: PeerLinks): void {
    this.diallers.get(neighbour)?.stop("it is now in this process");
    this.diallers.delete(neighbour);
    const { node } = this.setup;
    if (this.channels.has(neighbour) && housemate.channels.has(node)) return;
    const link = new MemoryLink();
    link.onClose = (closure) => this.closed(neighbour, link, closure);
    link.otherEnd.onClose = (closure) => housemate.closed(node, link.otherEnd, closure);
    this.establish(neighbour, link);
    housemate.establish(node, link.otherEnd);
  }

  private greeting(to: number): Greeting {
    return { type: "greeting", protocol: PROTOCOL_VERSION, run: this.setup.run, from: this.setup.node, to };
  }

  /** An address proves nothing, since containers swap them. Returns who is there, or rejects the channel. */
  private identify(
    channel: Channel<Peers>,
    message: MessageOf<Peers>,
    isExpected: (from: number) => boolean,
  ): number | undefined {
    if (message.type !== "greeting") channel.reject(`it began with ${message.type}, not a greeting`);
    else if (message.run !== this.setup.run) channel.reject("it belongs to another run");
    else if (message.to !== this.setup.node) channel.reject("it meant to reach another node");
    else if (!isExpected(message.from)) channel.reject("it is not the neighbour that was expected");
    else return message.from;
    return undefined;
  }

  private accept(channel: Channel<Peers>, introduction: MessageOf<Peers>): void {
    const { members, node } = this.setup;
    const neighbour = this.identify(
      channel,
      introduction,
      (from) => from < node && members.some((member) => member.node === from),
    );
    if (neighbour === undefined) return;
    channel.onClose = (closure) => this.closed(neighbour, channel, closure);
    channel.send(this.greeting(neighbour));
    this.establish(neighbour, channel);
  }

  private establish(neighbour: number, channel: Link): void {
    const stale = this.channels.get(neighbour);
    this.channels.set(neighbour, channel);
    if (stale) {
      stale.close("replaced");
      this.listener.unlinked(neighbour, "a new connection replaced it");
    }
    channel.onMessage = (message: MessageOf<Peers>) => {
      if (message.type === "greeting") channel.reject("a second greeting");
      else this.listener.received(neighbour, message);
    };
    this.listener.linked(neighbour);
  }

  private closed(neighbour: number, channel: Link, { reason, isViolation }: ChannelClosure): void {
    if (isViolation) this.listener.refused(reason, neighbour);
    if (this.channels.get(neighbour) !== channel) return;
    this.channels.delete(neighbour);
    this.listener.unlinked(neighbour, reason);
  }
}
