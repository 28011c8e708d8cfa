import { join } from "node:path";
import { createRunFolder, StoredRun, serveRun } from "@dackf/runtime";
import { defineTopology } from "@dackf/topology";
import { smallTopology } from "./live-cluster.ts";
import { scratch } from "./processes.ts";

/** A new run folder. `playOn` is its clock, in this process, from wherever its record ends. */
export async function newRun(settings) {
  const run = new StoredRun(createRunFolder(await defineTopology(smallTopology(settings)), join(scratch(), "run")));
  const playOn = (options) =>
    serveRun(run, { mode: "in-process", logLevel: "info", web: { host: "127.0.0.1", port: 0 }, ...options });
  return Object.assign(run, { playOn });
}

export async function playInProcess(settings) {
  const run = await newRun(settings);
  await run.playOn();
  return run;
}
