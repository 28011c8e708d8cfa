import { once } from "node:events";
import { InputError, isCentral } from "@dackf/estimation";
import {
  becomeOwnerOfRuns,
  createRunFolder,
  fingerprintOf,
  type LogLevel,
  Reception,
  type ReceptionOptions,
  runLeftByThisContainer,
  StoredRun,
  serveRun,
  tokenFromEnvironment,
} from "@dackf/runtime";
import { concludeRun } from "../conclude-run.ts";
import { loadDashboard } from "../dashboard.ts";
import { loadAloud } from "../load.ts";
import { EXIT } from "../output/exit-codes.ts";
import { remark, shellWord } from "../output/text.ts";
import { untilSignalled } from "../signals.ts";

export interface ClockFlags {
  readonly services?: number;
  readonly listen: string;
  readonly port: number;
  readonly dashboard: number;
  readonly logLevel: LogLevel;
}

/** The clock alone, for nodes that something else starts: Compose, Swarm or the user. */
export async function clock(file: string, flags: ClockFlags): Promise<void> {
  const token = tokenFromEnvironment();
  const reception = { endpoint: { host: flags.listen, port: flags.port }, token, services: flags.services };
  const { stored, summary } = await untilSignalled(async (signal) => {
    const stored = await openRun(file, flags).catch(async (error: Error) => {
      if (error instanceof InputError)
        await Promise.race([
          sendNodesAway(reception, error),
          once(signal, "abort").then(() => process.exit(EXIT.interrupted)),
        ]);
      throw error;
    });
    const summary = await serveRun(stored, {
      mode: "container",
      cluster: reception,
      logLevel: flags.logLevel,
      logToStdout: true,
      web: { host: flags.listen, port: flags.dashboard },
      dashboard: await loadDashboard(),
      webToken: token,
      webHosts: ["clock"],
      listener: { dashboard: (link) => remark(`Dashboard: ${link}`) },
      signal,
    });
    return { stored, summary };
  });
  // A container that is told to stop must do so at once.
  await concludeRun(stored, summary, { report: summary.state !== "stopped" });
}

async function openRun(file: string, { services }: ClockFlags): Promise<StoredRun> {
  becomeOwnerOfRuns(file);
  const topology = await loadAloud(file, {});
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
  return runLeftByThisContainer(fingerprintOf(topology)) ?? new StoredRun(createRunFolder(topology));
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
