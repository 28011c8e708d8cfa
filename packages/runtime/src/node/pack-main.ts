// The entry point of a process that holds many nodes. Its launcher says which to start and to kill.

import type { FromPack, PackedNodeOrders, ToPack } from "../launcher/messages.ts";
import { wake } from "../launcher/wake.ts";
import { createLogger, immediateSink } from "../logs/logger.ts";
import { exitOnError } from "../terminal.ts";
import { NodeHost } from "./node-host.ts";
import type { Housemates } from "./peer-links.ts";

const clockPid = Number(process.argv[2]);
const hosts = new Map<number, NodeHost>();
const housemates: Housemates = new Map();

function start({ node, life, id, clockPort, logFile, logLevel, patienceMs }: PackedNodeOrders): void {
  const sink = immediateSink(logFile, (error) => host.failRun(error.message));
  const host: NodeHost = new NodeHost({
    identity: id,
    clockUrl: `ws://127.0.0.1:${clockPort}`,
    token: process.env.DACKF_TOKEN,
    listenHost: "127.0.0.1",
    standby: false,
    patienceMs,
    logger: createLogger(logLevel, sink),
    housemates,
    onEnd: () => {
      hosts.delete(node);
      sink.close();
      if (process.connected) process.send?.({ node, life } satisfies FromPack, undefined, undefined, () => {});
    },
  });
  hosts.set(node, host);
}

function endAll(ending: "done" | "failed", reason: string): never {
  for (const host of hosts.values()) host.end(ending, reason);
  process.exit(ending === "done" ? 0 : 1);
}

process.on("uncaughtException", exitOnError);
process.on("message", (message: ToPack) => {
  if (message.type === "start") start(message);
  else hosts.get(message.node)?.end("killed", "killed by a fault");
});
process.on("SIGTERM", () => endAll("done", "stopped by SIGTERM"));
// Ctrl-C reaches every process of a launched run. The launcher then stops them in order.
process.on("SIGINT", () => {});
process.on("disconnect", () => {
  wake(clockPid);
  endAll("failed", "the launcher has gone");
});
