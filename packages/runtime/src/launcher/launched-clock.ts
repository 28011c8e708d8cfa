import { InputError, RunError } from "@dackf/estimation";
import { canRun } from "@dackf/protocol";
import { type DashboardMount, serveRun } from "../clock/serve-run.ts";
import { StoredRun } from "../folder/stored-run.ts";
import { loadHandedPlugins } from "../plugins.ts";
import type { ClockOrders, FromLauncher, ToLauncher } from "./messages.ts";
import { wake } from "./wake.ts";

function tellLauncher(message: ToLauncher, then?: () => void): void {
  // The callback also keeps a closed channel from raising an error.
  if (process.connected) process.send?.(message, undefined, undefined, () => then?.());
  else then?.();
}

/** The body of a clock process that a launcher has started. */
export function runLaunchedClock(loadDashboard: () => Promise<DashboardMount>): void {
  const stopper = new AbortController();
  const nodePids = new Map<number, number>();
  let onExit = (_node: number, _commandEnding?: string) => {};

  const serve = async (orders: ClockOrders) => {
    const { port, token, logLevel, launcher, webPort, dashboard, foreignNodes } = orders;
    const run = new StoredRun(orders.folder);
    // The clock plays the world, and so needs the code of users' sensors.
    if (!canRun(run.scenario)) await loadHandedPlugins(run.scenario);
    return serveRun(run, {
      mode: "cluster",
      launcher,
      foreignNodes,
      logLevel,
      signal: stopper.signal,
      web: { host: "127.0.0.1", port: webPort },
      dashboard: dashboard ? await loadDashboard() : undefined,
      cluster: {
        endpoint: { host: "127.0.0.1", port },
        token,
        spawner: {
          spawn: (node, clockPort) => tellLauncher({ type: "spawn", node, clockPort }),
          kill: (node) => {
            nodePids.delete(node);
            tellLauncher({ type: "kill", node });
          },
          onExit: (listener) => {
            onExit = listener;
          },
        },
      },
      listener: {
        progress: (step) => tellLauncher({ type: "progress", step }),
        notice: (message) => tellLauncher({ type: "notice", message }),
        dashboard: (link) => tellLauncher({ type: "dashboard", link }),
      },
    });
  };

  const onFailure = (error: unknown) => {
    if (!(error instanceof RunError || error instanceof InputError)) throw error;
    const isBadInput = error instanceof InputError;
    tellLauncher({ type: "error", message: error.message, isBadInput }, () => process.exit(1));
  };

  process.on("message", (message: FromLauncher) => {
    if (message.type === "serve")
      serve(message).then((summary) => tellLauncher({ type: "done", summary }, () => process.exit(0)), onFailure);
    else if (message.type === "spawned") nodePids.set(message.node, message.pid);
    else if (message.type === "exited") {
      nodePids.delete(message.node);
      onExit(message.node, message.commandEnding);
    } else stopper.abort(message.type === "abandon" ? "abandoned" : undefined);
  });
  process.on("disconnect", () => {
    stopper.abort("abandoned");
    for (const pid of nodePids.values()) wake(pid);
  });
  process.on("SIGTERM", () => stopper.abort());
  process.on("SIGINT", () => stopper.abort());
}
