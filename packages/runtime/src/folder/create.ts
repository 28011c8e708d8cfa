import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, renameSync, symlinkSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "@dackf/estimation";
import { LATEST_RUN, RELEASE, RUNS_FOLDER } from "../defaults.ts";
import { blocksOfRows, writeBlocks } from "./doubles-file.ts";
import { fingerprintOf, type Playable } from "./fingerprint.ts";
import { FILES, FOLDER_VERSION } from "./layout.ts";
import { recordingBlocks } from "./recording-file.ts";
import type { Manifest } from "./schemas.ts";
import { writeTimes } from "./times-file.ts";
import { discard, persistently, writeWhole } from "./writing.ts";

/** Makes a new run folder that holds all that a clock needs, and returns its path. It never reuses another run's. */
export function createRunFolder(playable: Playable, out?: string): string {
  const { scenario, recording } = playable;
  const folder = out === undefined ? newResultFolder(scenario.name) : claimFolder(out);
  try {
    // Fails if another run has taken the folder in the meantime.
    mkdirSync(join(folder, FILES.logs));
  } catch (error) {
    throw cannotMake(folder, error);
  }
  if (recording) writeBlocks(join(folder, FILES.recording), recordingBlocks(recording, scenario));
  if (recording?.aside)
    writeBlocks(join(folder, FILES.aside), blocksOfRows(Math.min(scenario.steps, recording.steps), recording.aside.at));
  if (recording?.timeAt) writeTimes(join(folder, FILES.times), recording.timeAt, scenario.steps);
  const manifest: Manifest = {
    version: FOLDER_VERSION,
    release: RELEASE,
    run: randomUUID(),
    fingerprint: fingerprintOf(playable),
    ...(!recording?.timeAt && { dt: playable.dt ?? 1 }),
    ...(recording?.aside && { asideWidth: recording.aside.width }),
    scenario,
  };
  writeWhole(join(folder, FILES.scenario), `${JSON.stringify(manifest)}\n`, { flush: true });
  if (out === undefined) pointLatestAt(folder);
  return folder;
}

/** Makes the folder, or accepts it if it is empty. */
export function claimFolder(folder: string): string {
  try {
    makeFolder(resolve(folder));
    if (readdirSync(folder).length === 0) return folder;
  } catch (error) {
    throw cannotMake(folder, error);
  }
  throw new InputError(`${folder} is not empty, and dackf never overwrites results. Choose another --out`);
}

/** Makes `runs/<name>-<time>`, with a number after it if that is taken. */
export function newResultFolder(name: string): string {
  const slug = [...name.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "")].slice(0, 50).join("") || "run";
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, "");
  for (let attempt = 1; ; attempt++) {
    const folder = join(RUNS_FOLDER, `${slug}-${time}${attempt > 1 ? `-${attempt}` : ""}`);
    try {
      mkdirSync(RUNS_FOLDER, { recursive: true });
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if (!existsSync(folder)) throw cannotMake(folder, error);
    }
  }
}

/** Node's own recursive mkdir never returns on some file systems, such as /proc. */
export function makeFolder(path: string): void {
  if (!existsSync(dirname(path))) makeFolder(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  }
}

function cannotMake(folder: string, error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  return code ? new InputError(`cannot make the folder ${folder} (${code}). Choose another with --out`) : error;
}

function pointLatestAt(folder: string): void {
  const draft = `${folder}.link`;
  try {
    // Relative, so that it also holds on a container's host. Windows allows only an absolute junction.
    symlinkSync(process.platform === "win32" ? resolve(folder) : basename(folder), draft, "junction");
    try {
      renameSync(draft, LATEST_RUN);
    } catch {
      // Windows cannot put one link in another's place.
      discard(LATEST_RUN);
      persistently(() => renameSync(draft, LATEST_RUN));
    }
  } catch (error) {
    discard(draft);
    process.emitWarning(`cannot point ${LATEST_RUN} at ${folder} (${(error as NodeJS.ErrnoException).code})`);
  }
}
