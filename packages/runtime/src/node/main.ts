// The entry point of a node process. It must stay small: it loads no parser, plotter or command line.

import { parseArgs } from "node:util";
import { LOG_LEVELS } from "../defaults.ts";
import { wake } from "../launcher/wake.ts";
import { LogTap } from "../logs/log-tap.ts";
import { createLogger, immediateSink } from "../logs/logger.ts";
import { tokenFromEnvironment } from "../sockets/token.ts";
import { type NodeEnding, NodeHost } from "./node-host.ts";

const { values: flags } = parseArgs({
  options: {
    clock: { type: "string" },
    id: { type: "string" },
    /** Instead of an id: the node's place in the topology file, from 1. */
    place: { type: "string" },
    listen: { type: "string", default: "127.0.0.1" },
    "log-file": { type: "string" },
    "log-level": { type: "string", default: process.env.DACKF_LOG_LEVEL || "info" },
    "patience-ms": { type: "string", default: "120000" },
    standby: { type: "boolean", default: false },
    /** The clock's process id, if a launcher started both. It holds this one's standard input open while it lives. */
    launched: { type: "string" },
  },
});

const level = LOG_LEVELS.find((name) => name === flags["log-level"]);
const identity = flags.id ?? (Number(flags.place) >= 1 ? Number(flags.place) - 1 : undefined);
if (!flags.clock || identity === undefined || !level) {
  process.stderr.write(
    `A node needs --clock ws://HOST:PORT, --id ID or --place K, and a log level among ${LOG_LEVELS.join(", ")}\n`,
  );
  process.exit(2);
}

function readToken(): string | undefined {
  try {
    return tokenFromEnvironment();
  } catch (error) {
    process.stderr.write(`${(error as Error).message}\n`);
    process.exit(2);
  }
}

function onEnd(ending: NodeEnding): void {
  if (ending === "killed") process.kill(process.pid, "SIGKILL");
  process.exit(ending === "done" ? 0 : 1);
}

const sink = immediateSink(flags["log-file"], (error) => host.failRun(error.message));
const tap = flags["log-file"] ? undefined : new LogTap();

function write(line: string): void {
  sink.write(line);
  tap?.add(line);
}

const host: NodeHost = new NodeHost({
  identity,
  clockUrl: flags.clock,
  token: readToken(),
  listenHost: flags.listen,
  standby: flags.standby,
  patienceMs: Number(flags["patience-ms"]),
  logger: createLogger(level, { write }),
  tap,
  onEnd,
});

process.on("SIGTERM", () => host.end("done", "stopped by SIGTERM"));
// Ctrl-C reaches every process of a launched run. The launcher then stops them in order.
process.on("SIGINT", () => flags.launched || host.end("done", "stopped by SIGINT"));
if (flags.launched) {
  process.stdin.resume().on("close", () => {
    wake(Number(flags.launched));
    host.end("failed", "the launcher has gone");
  });
}
