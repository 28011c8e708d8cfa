// When a clock dies, its nodes live on with the launcher that started them. That launcher lends them to the next:
// only it knows which of them still have a process, and only it can be sure of killing one.

import { realpathSync } from "node:fs";
import * as z from "zod";
import type { StoredRun } from "../folder/stored-run.ts";
import type { Channel } from "../sockets/channel.ts";
import { Dialler, NO_ANSWER } from "../sockets/dialler.ts";
import { Gate } from "../sockets/gate.ts";
import type { NodeNews } from "./messages.ts";
import type { NodeStarter } from "./node-processes.ts";

const MAX_FRAME_BYTES = 2 ** 16;
const node = z.int().min(0);

const TO_LENDER = {
  borrow: z.object({ type: z.literal("borrow"), folder: z.string() }),
  spawn: z.object({ type: z.literal("spawn"), node, clockPort: z.int() }),
  kill: z.object({ type: z.literal("kill"), node }),
};
const TO_BORROWER = {
  lent: z.object({ type: z.literal("lent") }),
  spawned: z.object({ type: z.literal("spawned"), node, pid: z.int() }),
  exited: z.object({
    type: z.literal("exited"),
    node,
    error: z.string().optional(),
    commandEnding: z.string().optional(),
  }),
};

/** Starts and kills its launcher's nodes for the launchers of later clocks. */
export class NodeLender {
  private readonly borrowers = new Set<Channel<typeof TO_LENDER>>();
  private readonly gate: Gate<typeof TO_LENDER>;

  constructor(run: StoredRun, token: string, nodes: NodeStarter) {
    const folder = realpathSync(run.folder);
    this.gate = new Gate({
      vocabulary: TO_LENDER,
      token,
      maxFrameBytes: MAX_FRAME_BYTES,
      expectedCallers: 1,
      onCaller: (channel, first) => {
        // A copy of the folder names this launcher too.
        if (first.type !== "borrow" || first.folder !== folder) return channel.reject("it is for another folder");
        this.borrowers.add(channel);
        channel.onClose = () => this.borrowers.delete(channel);
        channel.onMessage = (order) => {
          if (order.type === "borrow" || order.node >= run.scenario.nodes.length) channel.reject("a bad order");
          else if (order.type === "spawn") nodes.spawn(order.node, order.clockPort);
          else nodes.kill(order.node);
        };
        channel.send({ type: "lent" });
      },
      onRefusal: () => {},
    });
  }

  get isLending(): boolean {
    return this.borrowers.size > 0;
  }

  listen(): Promise<number> {
    return this.gate.listen({ host: "127.0.0.1", port: 0 });
  }

  tell(news: NodeNews): void {
    for (const borrower of this.borrowers) borrower.send(news);
  }

  close(): void {
    this.gate.close();
  }
}

export interface BorrowerListener {
  onNews(news: NodeNews): void;
  /** The lender has gone, and its nodes with it. */
  onLoss(): void;
}

/** The nodes that an earlier launcher of the run still holds. A launcher that is there and says nothing is frozen. */
export function borrowNodes(
  folder: string,
  { port, token }: { readonly port: number; readonly token: string },
  listener: BorrowerListener,
): Promise<NodeStarter | "gone" | "frozen"> {
  return new Promise((resolve) => {
    let isHeld = false;
    const giveBack = () => {
      isHeld = false;
      dialler.stop("the run is over");
    };
    const dialler = new Dialler({
      url: `ws://127.0.0.1:${port}`,
      vocabulary: TO_BORROWER,
      token,
      maxFrameBytes: MAX_FRAME_BYTES,
      introduction: () => ({ type: "borrow", folder: realpathSync(folder) }),
      onAnswer: (channel) => {
        isHeld = true;
        channel.onMessage = (news) => news.type !== "lent" && listener.onNews(news);
        resolve({
          spawn: (node, clockPort) => channel.send({ type: "spawn", node, clockPort }),
          kill: (node) => channel.send({ type: "kill", node }),
          hasNodes: false,
          close: async () => giveBack(),
        });
      },
      onClose: (_, { reason }) => {
        if (isHeld) listener.onLoss();
        giveBack();
        resolve(reason === NO_ANSWER ? "frozen" : "gone");
      },
    });
  });
}
