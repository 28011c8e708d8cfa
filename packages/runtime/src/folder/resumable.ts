import { existsSync, readdirSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "@dackf/estimation";
import { RUNS_FOLDER } from "../defaults.ts";
import { readStored } from "./files.ts";
import { isRecordingIntact } from "./fingerprint.ts";
import { FILES } from "./layout.ts";
import { hasLiveClaim } from "./lock.ts";
import { type Live, liveSchema } from "./schemas.ts";
import { StoredRun } from "./stored-run.ts";

export function isProcessAlive(pid: number | undefined): boolean {
  try {
    return pid !== undefined && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Why a new clock of this kind cannot take the run over, if it cannot. Whether one still has it is for the lock to say. */
export function obstacleToResuming(run: StoredRun, mode: Live["mode"] = "cluster"): string | undefined {
  const state = run.summary()?.state;
  if (state === "complete") return "it is complete";
  if (state === "stopped") return "it was stopped on purpose";
  const live = run.live();
  if (live?.mode === "in-process") return "it ran in one process, so its nodes ended with it. Run it again";
  if (live?.mode === "container" && mode !== "container")
    return "its clock ran in a container: start that again, as with `docker compose start clock`";
  if (live && isOfFirstRelease(live) && live.hostname === hostname()) {
    if (live.clockPid !== process.pid && isProcessAlive(live.clockPid)) return stillRunning(run);
    if (isProcessAlive(live.launcherPid))
      return `its nodes are with process ${live.launcherPid}, of release 0.1. Resume it with that release, or end that process`;
  }
  if (run.scenario.recorded && !isRecordingIntact(run.folder))
    return `its ${FILES.recording} is ${existsSync(run.path("recording")) ? "damaged" : "gone"}`;
  return undefined;
}

/** Release 0.1 takes no lock, and its launchers lend no nodes. */
function isOfFirstRelease({ replacedAt }: Live): boolean {
  return replacedAt === undefined;
}

export function stillRunning(run: StoredRun): string {
  const live = run.live();
  const isHere = live?.hostname === hostname() && isProcessAlive(live.clockPid);
  return `its clock is still running${isHere ? `, as process ${live.clockPid}` : ""}`;
}

/** The newest run of this scenario that a clock in this very container left unfinished, and not on purpose. */
export async function runLeftByThisContainer(
  fingerprint: string,
  onPassedOver: (remark: string) => void,
): Promise<StoredRun | undefined> {
  const names = existsSync(RUNS_FOLDER) ? readdirSync(RUNS_FOLDER, { withFileTypes: true }) : [];
  for (const folder of names
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => join(RUNS_FOLDER, name))
    .sort()
    .reverse()) {
    try {
      const live = readStored(liveSchema, join(folder, FILES.live));
      if (live?.mode !== "container" || live.hostname !== hostname()) continue;
      const run = new StoredRun(folder);
      if ((run.summary()?.state ?? "running") === "running" && !(await hasLiveClaim(folder))) {
        const obstacle = obstacleToAdopting(run, fingerprint);
        if (!obstacle) return run;
        onPassedOver(`the unfinished run in ${folder} is left as it is: ${obstacle}`);
      }
    } catch (error) {
      // Another user's folder, or a damaged one, is no reason not to start a new run.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

function obstacleToAdopting(run: StoredRun, fingerprint: string): string | undefined {
  if (run.manifest.fingerprint !== fingerprint) return "it is of another topology or release";
  const { damage } = run.survey();
  return damage && !damage.isCutShort ? damage.message : obstacleToResuming(run, "container");
}
