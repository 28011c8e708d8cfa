import { InputError } from "@dackf/estimation";
import { checkLaunch, type PlayOptions, playRun, prepareRun } from "@dackf/library/launch";
import { type LogLevel, obstacleToResuming, StoredRun } from "@dackf/runtime";
import { concludeRun } from "../conclude-run.ts";
import { loadAloud } from "../load.ts";
import type { OverrideFlags } from "../options.ts";
import { Progress } from "../output/progress.ts";
import { remark, shellWord } from "../output/text.ts";
import { untilSignalled } from "../signals.ts";

export interface RunFlags extends OverrideFlags {
  readonly inProcess?: boolean;
  readonly processes?: number;
  readonly out?: string;
  readonly logLevel: LogLevel;
  readonly dashboard?: number | true;
  readonly json?: boolean;
  readonly report: boolean;
}

function playOptions({ inProcess, processes, out, logLevel, dashboard }: RunFlags): PlayOptions {
  return { inProcess, processes, out, logLevel, dashboardPort: dashboard === true ? 0 : dashboard };
}

export async function run(file: string, flags: RunFlags): Promise<void> {
  await follow(prepareRun(await loadAloud(file, flags), playOptions(flags)), flags);
}

export async function resume(folder: string, flags: RunFlags): Promise<void> {
  const stored = new StoredRun(folder);
  const obstacle = obstacleToResuming(stored);
  if (obstacle)
    throw new InputError(
      [`cannot resume ${folder}: ${obstacle}`, stored.survey().damage?.message ?? []].flat().join("\n"),
    );
  checkLaunch(stored.scenario, playOptions(flags));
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
    playRun(stored, { ...playOptions(flags), listener, signal }),
  ).finally(() => progress.stop());
  if (flags.dashboard !== undefined) remark(`To see it again, run: dackf view ${shellWord(stored.folder)}`);
  await concludeRun(stored, summary, flags);
}
