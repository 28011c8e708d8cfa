import { type Address, type NodeEvent, NodeMachine, readingSizeIn, type Setup, type ToClock } from "@dackf/protocol";
import type { Logger } from "pino";
import { NodeLog } from "../logs/node-log.ts";
import { WakeTimer } from "../sockets/wake-timer.ts";
import { type Housemates, PeerLinks } from "./peer-links.ts";

export interface ActiveNodeOptions {
  readonly token?: string;
  readonly listenHost: string;
  readonly logger: Logger;
  readonly housemates?: Housemates;
  tellClock(message: ToClock): void;
}

/** A node that has its setup: the state machine, driven by real links and a real timer. */
export class ActiveNode {
  readonly machine: NodeMachine;
  readonly log: NodeLog;
  readonly readingSize: number;
  /** Resolves once neighbours can dial it. */
  readonly port: Promise<number>;
  private readonly links: PeerLinks;
  private readonly timer = new WakeTimer(() => this.handle({ type: "timer" }));
  private isClosed = false;

  constructor(
    readonly setup: Setup,
    private readonly options: ActiveNodeOptions,
  ) {
    this.machine = new NodeMachine(setup);
    this.readingSize = readingSizeIn(setup, setup.node);
    this.log = new NodeLog(options.logger, setup);
    this.links = new PeerLinks(
      setup,
      options.token,
      {
        linked: (neighbour) => this.onLink(neighbour, true),
        unlinked: (neighbour, reason) => this.onLink(neighbour, false, reason),
        received: (from, message) => {
          this.log.message("received", from, message);
          this.handle({ type: "message", from, message });
        },
        refused: (reason, who) => {
          const name = setup.members.find(({ node }) => node === who)?.id;
          this.log.line("warn", "refused", `refused ${name ? `node ${name}` : `a caller at ${who}`}: ${reason}`, {
            neighbour: name,
          });
        },
      },
      options.housemates,
    );
    this.port = this.links.listen(options.listenHost).then((port) => {
      this.log.started(port);
      return port;
    });
  }

  handle(event: NodeEvent): void {
    if (this.isClosed) return;
    const effects = this.machine.handle(event, performance.now());
    this.log.step = this.machine.step;
    for (const effect of effects) {
      if (effect.type === "send") {
        this.links.send(effect.to, effect.message);
        this.log.message("sent", effect.to, effect.message);
      } else if (effect.type === "tell-clock") this.options.tellClock(effect.message);
      else if (effect.type === "note") this.log.note(effect.note);
      else this.links.reject(effect.neighbour, effect.reason);
    }
    this.timer.set(this.machine.wakeAtMs);
  }

  dial(neighbour: number, address: Address): void {
    if (neighbour > this.setup.node && this.setup.members.some(({ node }) => node === neighbour))
      this.links.dial(neighbour, address);
  }

  beat(): void {
    this.links.beat();
  }

  close(): void {
    this.isClosed = true;
    this.timer.clear();
    this.links.close();
  }

  private onLink(neighbour: number, up: boolean, reason?: string): void {
    this.log.link(neighbour, up, reason);
    this.handle({ type: "link", neighbour, up });
  }
}
