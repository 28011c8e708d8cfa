import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Recording } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import * as z from "zod";
import { readChunks, readStored } from "./files.ts";
import { FILES } from "./layout.ts";
import { recordingBlocks } from "./recording-file.ts";

export interface Playable {
  readonly scenario: Scenario;
  readonly recording?: Recording;
  readonly dt?: number;
}

export function fingerprintOf({ scenario, recording }: Playable): string {
  return hashOf(scenario, recording ? recordingBlocks(recording, scenario) : []);
}

/** Whether a folder's copy of its recording is the one that the run began with. */
export function isRecordingIntact(folder: string): boolean {
  const path = join(folder, FILES.recording);
  // Not through the scenario's schema, which would put its keys in another order.
  const manifest = readStored(
    z.object({ fingerprint: z.string(), scenario: z.unknown() }),
    join(folder, FILES.scenario),
  );
  return existsSync(path) && hashOf(manifest?.scenario, readChunks(path)) === manifest?.fingerprint;
}

function hashOf(scenario: unknown, recording: Iterable<Uint8Array>): string {
  const hash = createHash("sha256").update(JSON.stringify(scenario));
  for (const block of recording) hash.update(block);
  return hash.digest("hex");
}
