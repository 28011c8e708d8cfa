// The entry point of a node process. It must stay small: it loads no parser, plotter or command line.

import { setFlagsFromString } from "node:v8";
import { wake } from "../launcher/wake.ts";
import { LogTap } from "../logs/log-tap.ts";
import { createLogger, immediateSink } from "../logs/logger.ts";
import { isLookingUp } from "../sockets/look-up.ts";
import { tokenFromEnvironment } from "../sockets/token.ts";
import { exitOnError, writeOutput } from "../terminal.ts";
import { type NodeFlags, readFlags, USAGE } from "./flags.ts";
import { type NodeEnding, NodeHost } from "./node-host.ts";

function runNode({ logFile, logLevel, launchedClockPid, ...flags }: NodeFlags): void {
  const sink = immediateSink(logFile, (error) => host.failRun(error.message));
  const tap = logFile ? undefined : new LogTap();
  let stoppedBy: NodeJS.Signals | undefined;

  function write(line: string): void {
    sink.write(line);
    tap?.add(line);
  }

  function onEnd(ending: NodeEnding): void {
    if (ending === "killed") process.kill(process.pid, "SIGKILL");
    // An exit waits for a pending look-up, however slow. Death by the signal does not.
    if (stoppedBy && isLookingUp()) process.removeAllListeners(stoppedBy).kill(process.pid, stoppedBy);
    process.exit(ending === "done" ? 0 : 1);
  }

  function stop(signal: NodeJS.Signals): void {
    stoppedBy = signal;
    host.end("done", `stopped by ${signal}`);
  }

  const logger = createLogger(logLevel, { write });
  const host: NodeHost = new NodeHost({ ...flags.host, token: tokenFromEnvironment(), logger, tap, onEnd });
  // Left alone, V8 lets a busy node's young heap grow by tens of MB. On the command line, any flag of V8's would
  // void the cached bytecode of Node's own modules, so this waits until they are loaded.
  setFlagsFromString("--semi-space-growth-factor=1");
  process.on("SIGTERM", stop);
  // Ctrl-C reaches every process of a launched run. The launcher then stops them in order.
  process.on("SIGINT", launchedClockPid ? () => {} : stop);
  if (launchedClockPid) {
    process.stdin.resume().on("close", () => {
      wake(launchedClockPid);
      host.end("failed", "the launcher has gone");
    });
  }
}

process.on("uncaughtException", exitOnError);
const flags = readFlags();
if (flags) runNode(flags);
else writeOutput(USAGE);
