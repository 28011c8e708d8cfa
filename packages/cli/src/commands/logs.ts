import { once } from "node:events";
import { fstatSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { InputError } from "@dackf/estimation";
import { plural, suggestion, unknownNode } from "@dackf/formats";
import {
  formatEntry,
  isProcessAlive,
  LATEST_RUN,
  LOG_EVENTS,
  type LogEntry,
  type LogFilter,
  MergedLogs,
  type PipedLogOptions,
  PipedLogs,
  passes,
  StoredRun,
} from "@dackf/runtime";
import { writeOutput } from "@dackf/runtime/terminal";
import { remark, warn } from "../output/text.ts";

export interface LogsFlags extends PipedLogOptions {
  readonly node?: readonly string[];
  readonly steps?: string;
  readonly level?: LogFilter["level"];
  readonly event?: readonly string[];
  readonly json?: boolean;
}

const POLL_MS = 100;

type Show = (entry: LogEntry) => Promise<void>;

function filterOf({ node, steps, level, event }: LogsFlags): LogFilter {
  const range = steps === undefined ? [] : /^(\d*)(-|:|\.\.)?(\d*)$/.exec(steps);
  if (!range || steps === "")
    throw new InputError(`--steps ${steps}: give a step or a range, such as 50, 50-80 or 50-`);
  const [, from, dash, to] = range;
  const bound = (text?: string) => (text ? Number(text) : undefined);
  if (from && to && Number(from) > Number(to)) throw new InputError(`--steps ${steps}: the range runs backwards`);
  // An id may itself hold a comma.
  const nodes = node?.flatMap((ids) => [ids, ...ids.split(",")]);
  return {
    nodes,
    level,
    events: event?.flatMap((names) => names.split(",")),
    fromStep: bound(from),
    toStep: bound(dash ? to : from),
  };
}

export async function logs(folder: string | undefined, flags: LogsFlags): Promise<void> {
  const filter = filterOf(flags);
  const unknown = filter.events?.find((name) => !LOG_EVENTS.includes(name));
  if (unknown !== undefined)
    throw new InputError(`--event: there is no event "${unknown}". ${suggestion(unknown, LOG_EVENTS)}`);
  const show: Show = async (entry) => {
    if (!writeOutput(`${flags.json ? JSON.stringify(entry) : formatEntry(entry)}\n`))
      await once(process.stdout, "drain");
  };
  if (folder === "-" || (folder === undefined && isInputPiped())) {
    if ((await showInput(filter, show, flags)) || folder === "-") return;
  }
  await showFolder(folder ?? LATEST_RUN, filter, show, flags);
}

function isInputPiped(): boolean {
  const input = fstatSync(0);
  return input.isFIFO() || input.isFile();
}

/** Returns whether there was any input. */
async function showInput(filter: LogFilter, show: Show, options: PipedLogOptions): Promise<boolean> {
  const piped = new PipedLogs(filter, options);
  for await (const entry of piped.read(process.stdin)) await show(entry);
  if (piped.ofEarlierRuns > 0)
    remark(`left out ${plural(piped.ofEarlierRuns, "line")} from before the newest run. --all-runs shows them`);
  if (piped.lines > 0 && piped.entries === 0)
    warn("the input has no JSON log line. Lines written with DACKF_LOG_FORMAT=pretty cannot be read back");
  return piped.lines > 0;
}

async function showFolder(
  folder: string,
  filter: LogFilter,
  show: Show,
  { node = [], follow }: LogsFlags,
): Promise<void> {
  const run = new StoredRun(folder);
  const ids = run.scenario.nodes.map(({ id }) => id);
  const isKnown = (id: string) => id === "clock" || ids.includes(id);
  const unknown = node.flatMap((given) => (isKnown(given) ? [] : given.split(","))).find((id) => !isKnown(id));
  if (unknown !== undefined) throw new InputError(`--node: ${unknownNode(unknown, ids)}`);

  const merged = new MergedLogs(run.folder);
  if (merged.files().length === 0 && run.hasBegun) {
    throw new InputError(`${folder} has no logs. If it ran in containers, use \`docker compose logs | dackf logs\``);
  }
  for (let isLive = true; isLive; ) {
    const live = follow ? run.live() : undefined;
    isLive = isProcessAlive(live?.clockPid) || isProcessAlive(live?.launcherPid);
    for (const entry of merged.readNew()) if (passes(entry, filter)) await show(entry);
    if (isLive) await delay(POLL_MS);
  }
  if (merged.unreadableLines > 0) remark(`skipped ${plural(merged.unreadableLines, "line")} that could not be read`);
}
