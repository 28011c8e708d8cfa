import { isCentral } from "@dackf/algorithms";
import { InputError } from "@dackf/estimation";
import { loadDashboard } from "@dackf/library/dashboard";
import {
  becomeOwnerOfRuns,
  createRunFolder,
  expectFree,
  fingerprintOf,
  formatFromEnvironment,
  type LogLevel,
  MOUNTED_PLUGIN,
  Reception,
  type ReceptionOptions,
  runLeftByThisContainer,
  StoredRun,
  serveRun,
  tokenFromEnvironment,
} from "@dackf/runtime";
import { concludeRun } from "../conclude-run.ts";
import { loadAloud } from "../load.ts";
import { remark, shellWord } from "../output/text.ts";
import { loadNamedPlugins } from "../plugins.ts";
import { abortOnSignals } from "../signals.ts";

export interface ClockFlags {
  readonly plugin?: readonly string[];
  readonly services?: number;
  readonly listen: string;
  readonly port: number;
  readonly dashboard: number;
  readonly logLevel: LogLevel;
}

/** Under `docker compose up`, the nodes' lines soon push the link off the screen. */
const LINK_AGAIN_MS = 10_000;

/** The clock alone, for nodes that something else starts: Compose, Swarm or the user. */
export async function clock(file: string, flags: ClockFlags): Promise<void> {
  const token = tokenFromEnvironment();
  // A bad format is refused before there is a folder.
  formatFromEnvironment();
  const reception = { endpoint: { host: flags.listen, port: flags.port }, token, services: flags.services };
  const dashboard = await loadDashboard();
  const stored = await openRun(file, flags).catch(async (error: Error) => {
    if (error instanceof InputError) await sendNodesAway(reception, error);
    throw error;
  });
  const stopper = new AbortController();
  let releaseSignals = () => {};
  let reminder: NodeJS.Timeout | undefined;
  const onReady = (link: string) => {
    // Not before: a handler would wait for a long load to end, and until now a signal can end the process with no loss.
    releaseSignals = abortOnSignals(stopper);
    const showLink = () => remark(`Dashboard: ${link}`);
    showLink();
    if (flags.services) reminder = setInterval(showLink, LINK_AGAIN_MS);
  };
  const summary = await serveRun(stored, {
    mode: "container",
    cluster: { ...reception, signal: stopper.signal },
    logLevel: flags.logLevel,
    logToStdout: true,
    web: { host: flags.listen, port: flags.dashboard },
    dashboard,
    webToken: token,
    webHosts: ["clock"],
    listener: { dashboard: onReady },
    signal: stopper.signal,
  }).finally(() => {
    clearInterval(reminder);
    releaseSignals();
  });
  // A container that is told to stop must do so at once.
  await concludeRun(stored, summary, { report: !stopper.signal.aborted });
}

async function openRun(file: string, { plugin, services, listen, port, dashboard }: ClockFlags): Promise<StoredRun> {
  becomeOwnerOfRuns(file);
  // The checked-in Compose file cannot add a flag only when a variable is set.
  await loadNamedPlugins(plugin ?? (process.env.DACKF_PLUGIN_SOURCE ? [MOUNTED_PLUGIN] : []));
  const topology = await loadAloud(file, {}).catch((error: Error) => {
    if (!services || !(error instanceof InputError) || !error.message.includes("with --plugin")) throw error;
    throw new InputError(
      `${error.message}\nIn containers, give that flag to \`dackf compose\`. With the clone's docker-compose.yml, set DACKF_PLUGIN=FILE`,
    );
  });
  const { nodes, filter } = topology.scenario;
  if (isCentral(filter.algorithm))
    throw new InputError(
      `${filter.algorithm} runs in one process only: use \`dackf run ${shellWord(file)} --in-process\``,
    );
  if (services !== undefined && nodes.length > services) {
    throw new InputError(
      `${file} has ${nodes.length} nodes, but this Compose file has ${services} node services. Write one for it with \`dackf compose ${shellWord(file)}\``,
    );
  }
  // If another clock has the ports, `runs/latest` must stay with its run.
  for (const wanted of [port, dashboard]) await expectFree({ host: listen, port: wanted });
  return (await runLeftByThisContainer(fingerprintOf(topology), remark)) ?? new StoredRun(createRunFolder(topology));
}

/** The nodes' containers are starting too. Told that there is no run, they exit now and not after a long wait. */
async function sendNodesAway(options: ReceptionOptions, error: Error): Promise<void> {
  if (!options.services) return;
  const reception = new Reception(
    options,
    { id: "", nodeIds: [] },
    () => {},
    () => {},
  );
  await reception.listen();
  await reception.close({ failed: true, reason: `the clock cannot start: ${error.message}`, linger: true }, []);
}
