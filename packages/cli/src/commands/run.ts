import { InputError } from "@dackf/estimation";
import { quoted } from "@dackf/formats";
import { checkLaunch, type PlayOptions, playRun, prepareRun } from "@dackf/library/launch";
import type { Scenario } from "@dackf/protocol";
import { type ForeignNode, type LogLevel, obstacleToResuming, StoredRun } from "@dackf/runtime";
import { gridOf } from "@dackf/web/grid-of";
import { concludeRun } from "../conclude-run.ts";
import { loadAloud, overridesOf } from "../load.ts";
import type { OverrideFlags } from "../options.ts";
import { Progress } from "../output/progress.ts";
import { remark, shellWord } from "../output/text.ts";
import { untilSignalled } from "../signals.ts";

const WATCHED_CYCLE_MS = 500;

export interface RunFlags extends OverrideFlags {
  readonly inProcess?: boolean;
  readonly processes?: number;
  readonly node?: readonly string[];
  readonly out?: string;
  readonly logLevel: LogLevel;
  readonly dashboard?: number | true;
  readonly json?: boolean;
  readonly report: boolean;
}

/** Both an id and a command may hold "=", so the longest id that fits is taken. */
function parseForeignNode(text: string, { nodes }: Scenario): ForeignNode {
  if (!text.includes("="))
    throw new InputError(`--node ${quoted(text)}: write it as ID=COMMAND, such as 3="python3 node.py"`);
  const end = Math.max(
    text.indexOf("="),
    ...nodes.filter(({ id }) => text.startsWith(`${id}=`)).map(({ id }) => id.length),
  );
  return { id: text.slice(0, end), command: text.slice(end + 1) };
}

function playOptions(
  { inProcess, processes, node = [], out, logLevel, dashboard }: RunFlags,
  scenario: Scenario,
): PlayOptions {
  const foreignNodes = node.map((text) => parseForeignNode(text, scenario));
  return { inProcess, processes, foreignNodes, out, logLevel, dashboardPort: dashboard === true ? 0 : dashboard };
}

/** Flat out, a grid's fault would be over between two pictures of the dashboard. */
function inSlowMotion(scenario: Scenario): Scenario {
  const grid = gridOf(scenario);
  if (!grid || scenario.clock.intervalMs > 0) return scenario;
  return { ...scenario, clock: { ...scenario.clock, intervalMs: Math.ceil(WATCHED_CYCLE_MS / grid.cycle) } };
}

export async function run(file: string, flags: RunFlags): Promise<void> {
  const loaded = await loadAloud(file, flags);
  const isPaceLeftOpen = flags.dashboard !== undefined && !("clock.intervalMs" in overridesOf(flags));
  const topology = isPaceLeftOpen ? { ...loaded, scenario: inSlowMotion(loaded.scenario) } : loaded;
  await follow(prepareRun(topology, playOptions(flags, topology.scenario)), flags);
}

export async function resume(folder: string, flags: RunFlags): Promise<void> {
  const stored = new StoredRun(folder);
  const obstacle = obstacleToResuming(stored);
  if (obstacle)
    throw new InputError(
      [`cannot resume ${folder}: ${obstacle}`, stored.survey().damage?.message ?? []].flat().join("\n"),
    );
  checkLaunch(stored.scenario, playOptions(flags, stored.scenario));
  await follow(stored, flags);
}

async function follow(stored: StoredRun, flags: RunFlags): Promise<void> {
  const progress = new Progress(stored.scenario.steps, "steps");
  const listener = {
    progress: (step: number) => progress.update(step),
    notice: (message: string) => progress.say(message),
    dashboard: (link: string) => progress.say(`Dashboard: ${link}`),
  };
  const summary = await untilSignalled((signal) =>
    playRun(stored, { ...playOptions(flags, stored.scenario), listener, signal }),
  ).finally(() => progress.stop());
  if (flags.dashboard !== undefined) remark(`To see it again, run: dackf view ${shellWord(stored.folder)}`);
  await concludeRun(stored, summary, flags);
}
