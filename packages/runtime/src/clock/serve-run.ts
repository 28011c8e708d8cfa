import { hostname } from "node:os";
import { InputError } from "@dackf/estimation";
import { FolderLock } from "../folder/lock.ts";
import { obstacleToResuming, stillRunning } from "../folder/resumable.ts";
import type { Live, Summary } from "../folder/schemas.ts";
import type { StoredRun } from "../folder/stored-run.ts";
import type { ClockLine } from "../logs/clock-log.ts";
import type { Endpoint } from "../sockets/listen.ts";
import { newToken } from "../sockets/token.ts";
import { addControlRoutes } from "./control-routes.ts";
import { LiveRun, type LiveRunOptions } from "./live-run.ts";
import { WebServer } from "./web-server.ts";

/** What a run tells whoever started it. */
export interface RunListener {
  /** The last finished step, a few times a second. */
  progress?(step: number): void;
  /** A fault, a wait or a warning, in words. */
  notice?(message: string): void;
  dashboard?(link: string): void;
}

/** Adds the dashboard to a run's web server, and returns what takes it down again. */
export type DashboardMount = (server: WebServer, run: LiveRun) => () => Promise<void>;

export interface ServeOptions extends LiveRunOptions {
  readonly mode: Live["mode"];
  /** The launcher whose nodes the run has. */
  readonly launcher?: { readonly pid: number; readonly port: number };
  /** Where the controls and the dashboard listen. */
  readonly web: Endpoint;
  readonly webToken?: string;
  readonly webHosts?: readonly string[];
  readonly dashboard?: DashboardMount;
  readonly listener?: RunListener;
  /** Stops the run. Its reason is `abandoned` if that is not on purpose. */
  readonly signal?: AbortSignal;
}

const PROGRESS_MS = 100;
const QUIET_EVENTS = new Set(["start", "end", "connected", "progress", "tick", "dashboard"]);

export function dashboardLink({ controlPort, controlToken }: Pick<Live, "controlPort" | "controlToken">): string {
  return `http://127.0.0.1:${controlPort}/#token=${encodeURIComponent(controlToken)}`;
}

/** Is the clock of a run folder, from where its record ends to the end of the run. */
export async function serveRun(opened: StoredRun, options: ServeOptions): Promise<Summary> {
  const lock = await FolderLock.take(opened.folder);
  if (!lock) throw new InputError(`cannot resume ${opened.folder}: ${stillRunning(opened)}`);
  try {
    // Another clock may have had the folder since it was opened.
    const stored = opened.reopened();
    const obstacle = stored.hasBegun && obstacleToResuming(stored, options.mode);
    if (obstacle) throw new InputError(`cannot resume ${stored.folder}: ${obstacle}`);
    return await serveLocked(stored, lock, options);
  } finally {
    lock.release();
  }
}

async function serveLocked(stored: StoredRun, lock: FolderLock, options: ServeOptions): Promise<Summary> {
  const { listener = {}, signal, mode, launcher } = options;
  // A new clock keeps the old one's token, so that an open page still works.
  const controlToken = options.webToken ?? stored.live()?.controlToken ?? newToken();
  const server = new WebServer(controlToken, options.webHosts);
  const controlPort = await server.listen(options.web);
  let unmount: (() => Promise<void>) | undefined;
  let progress: NodeJS.Timeout | undefined;
  try {
    const run = new LiveRun(stored, lock, options);
    addControlRoutes(server, run);
    unmount = options.dashboard?.(server, run);
    run.on("line", ({ event, message }: ClockLine) => QUIET_EVENTS.has(event) || listener.notice?.(message));
    const port = await run.driver.open();
    const { token } = options.cluster ?? {};
    run.store.announce({
      hostname: hostname(),
      mode,
      clockPid: process.pid,
      launcherPid: launcher?.pid,
      launcherPort: launcher?.port,
      replacedAt: run.clock.replacedAt,
      port,
      token,
      controlPort,
      controlToken,
      dashboard: !!unmount,
    });
    if (unmount) listener.dashboard?.(dashboardLink({ controlPort, controlToken }));

    const stop = () =>
      signal?.reason === "abandoned"
        ? run.stop("abandoned", "the launcher has gone")
        : run.stop("stopped", "the run was stopped");
    if (signal?.aborted) stop();
    signal?.addEventListener("abort", stop);
    progress = setInterval(() => listener.progress?.(run.store.tally.step), PROGRESS_MS);
    return await run.play();
  } finally {
    clearInterval(progress);
    await unmount?.();
    server.close();
  }
}
