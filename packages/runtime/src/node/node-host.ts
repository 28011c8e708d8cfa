import {
  canRun,
  FROM_CLOCK,
  type FromClock,
  flawInReading,
  type Hello,
  type Listening,
  LONGEST_REASON,
  PROTOCOL_VERSION,
  type Setup,
} from "@dackf/protocol";
import type { Logger } from "pino";
import type { LogTap } from "../logs/log-tap.ts";
import { loadHandedPlugins } from "../plugins.ts";
import { type Channel, type ChannelClosure, heartbeatIntervalMs, MAX_FRAME_BYTES } from "../sockets/channel.ts";
import { Dialler } from "../sockets/dialler.ts";
import { ACCEPTS_PARTIAL_TRUTH } from "../sockets/partial-truth.ts";
import { ActiveNode } from "./active-node.ts";
import type { Housemates } from "./peer-links.ts";

type ClockChannel = Channel<typeof FROM_CLOCK>;

export type NodeEnding = "done" | "failed" | "killed";

export interface NodeHostOptions {
  /** The node's id as text, or its index as a number. */
  readonly identity: string | number;
  readonly clockUrl: string;
  readonly token?: string;
  readonly listenHost: string;
  /** The process replaces a killed one, and takes part only once the node is restarted. */
  readonly standby: boolean;
  /** How long to wait for the clock, until its setup says otherwise. */
  readonly patienceMs: number;
  readonly logger: Logger;
  /** Gets every line that the logger writes, where the clock may ask for them. */
  readonly tap?: LogTap;
  readonly housemates?: Housemates;
  onEnd(ending: NodeEnding, reason: string): void;
}

const DEADLINE_BEFORE_SETUP_MS = 2000;

/** A generic node. It starts with the clock's address and its own identity, and the clock tells it the rest. */
export class NodeHost {
  private node?: ActiveNode;
  private clock?: ClockChannel;
  private readonly dialler: Dialler<typeof FROM_CLOCK>;
  private localAddress = "";
  private lastFailure = "";
  private heartbeat?: NodeJS.Timeout;
  private patience?: NodeJS.Timeout;
  private hasEnded = false;

  constructor(private readonly options: NodeHostOptions) {
    this.waitForClock();
    this.beatEvery(DEADLINE_BEFORE_SETUP_MS);
    this.dialler = new Dialler({
      url: options.clockUrl,
      vocabulary: FROM_CLOCK,
      token: options.token,
      headers: ACCEPTS_PARTIAL_TRUTH,
      maxFrameBytes: MAX_FRAME_BYTES.fromClock,
      introduction: (localAddress) => this.hello(localAddress),
      onAnswer: (channel, answer) => {
        clearTimeout(this.patience);
        if (this.node) this.log("info", "clock-found", "the clock is back");
        this.clock = channel;
        channel.onMessage = (message) => this.onMessage(channel, message);
        this.onMessage(channel, answer);
      },
      onClose: (channel, closure) => this.onClose(channel, closure),
    });
  }

  /** Ends the node's part in the run. A killed node says nothing. */
  end(ending: NodeEnding, reason: string): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    if (ending !== "killed") this.log(ending === "failed" ? "error" : "info", "end", reason);
    clearInterval(this.heartbeat);
    clearTimeout(this.patience);
    this.options.onEnd(ending, reason);
    this.node?.close();
    this.dialler.stop(reason);
  }

  /** Something here has failed that must end the whole run. */
  failRun(reason: string): void {
    if (this.clock)
      this.clock.sendLast({ type: "failure", reason: reason.slice(0, LONGEST_REASON) }, () =>
        this.end("failed", reason),
      );
    else this.end("failed", reason);
  }

  private hello(localAddress: string): Hello {
    this.localAddress = localAddress;
    const { identity, standby } = this.options;
    return {
      type: "hello",
      protocol: PROTOCOL_VERSION,
      node: identity,
      run: this.node?.setup.run,
      step: this.node?.machine.step ?? 0,
      pid: process.pid,
      standby: standby && !this.node,
    };
  }

  private onMessage(channel: ClockChannel, message: FromClock): void {
    const { node } = this;
    if (message.type === "tick" && node) {
      const flaw = flawInReading(message, node.readingSize);
      if (flaw) channel.reject(`a bad tick message: ${flaw}`);
      else node.handle({ type: "tick", tick: message });
    } else if (message.type === "address" && node) node.dial(message.neighbour, message);
    else if (message.type === "setup")
      this.setUp(channel, message).catch((error: Error) => this.failRun(error.message));
    else if (message.type === "standby") this.log("info", "standby", message.reason);
    else if (message.type === "watch")
      this.options.tap?.watch(message.on ? (line) => channel.send({ type: "log", line }) : undefined);
    else if (message.type === "kill") this.end("killed", "killed by a fault");
    else if (message.type === "end") this.end(message.failed ? "failed" : "done", message.reason);
    else channel.reject(`a ${message.type} message before any setup`);
  }

  private async setUp(channel: ClockChannel, setup: Setup): Promise<void> {
    const { token, listenHost, logger, housemates } = this.options;
    const known = { filter: { algorithm: setup.algorithm, shape: setup.general?.shape }, system: setup.system };
    if (!this.node && !canRun(known)) await loadHandedPlugins(known);
    if (this.hasEnded) return;
    this.node ??= new ActiveNode(setup, {
      token,
      listenHost,
      logger,
      housemates,
      tellClock: (message) => this.clock?.send(message),
    });
    this.beatEvery(setup.deadlineMs);
    const port = await this.node.port;
    channel.send<Listening>({
      type: "listening",
      host: this.localAddress,
      port,
      linked: this.node.machine.linkedNeighbours,
    });
  }

  private onClose(channel: ClockChannel, { reason, isViolation }: ChannelClosure): void {
    if (this.hasEnded) return;
    this.lastFailure = reason;
    if (isViolation) this.log("warn", "refused", `refused the clock: ${reason}`);
    if (/response: 401/.test(reason))
      this.end("failed", "the clock refused this node's token. Give every process the same DACKF_TOKEN");
    if (channel !== this.clock) return;
    this.clock = undefined;
    this.node?.handle({ type: "clock-lost" });
    this.log("warn", "clock-lost", `lost the clock: ${reason}. Waiting ${this.patienceMs / 1000} s for it`);
    this.waitForClock();
  }

  private get patienceMs(): number {
    return this.node?.setup.patienceMs ?? this.options.patienceMs;
  }

  private waitForClock(): void {
    const { patienceMs } = this;
    const giveUp = () =>
      this.end("failed", `no clock at ${this.options.clockUrl} for ${patienceMs / 1000} s (${this.lastFailure})`);
    this.patience = setTimeout(giveUp, patienceMs);
  }

  private beatEvery(deadlineMs: number): void {
    clearInterval(this.heartbeat);
    this.heartbeat = setInterval(() => {
      this.clock?.beat();
      this.node?.beat();
    }, heartbeatIntervalMs(deadlineMs));
  }

  private log(level: "info" | "warn" | "error", event: string, message: string): void {
    const { logger, identity } = this.options;
    if (this.node) this.node.log.line(level, event, message);
    else logger[level]({ node: typeof identity === "string" ? identity : undefined, event }, message);
  }
}
