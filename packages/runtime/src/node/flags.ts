import { parseArgs } from "node:util";
import { InputError } from "@dackf/estimation";
import { LOG_LEVELS } from "../defaults.ts";

export const USAGE = `Usage: node node.cjs --clock ws://HOST:PORT (--id ID | --place K) [options]

Runs one node, which gets everything else from its clock. \`dackf run\` and Compose start it for you.

  --clock URL          the clock's address
  --id ID              the node's id in the topology file
  --place K            or its place there, from 1
  --listen HOST        the address that neighbours dial (default: 127.0.0.1)
  --log-file FILE      append the log there (default: standard output)
  --log-level LEVEL    ${LOG_LEVELS.join(", ")} (default: DACKF_LOG_LEVEL, or info)
  --patience-ms MS     how long to wait for the clock at first (default: 120000)
  --standby            replace a killed process, and take part once the node is restarted
`;

/** The longest that a timer can wait. */
const MOST_MS = 2 ** 31 - 1;

function parse() {
  try {
    return parseArgs({
      options: {
        help: { type: "boolean", short: "h" },
        clock: { type: "string" },
        id: { type: "string" },
        place: { type: "string" },
        listen: { type: "string", default: "127.0.0.1" },
        "log-file": { type: "string" },
        "log-level": { type: "string", default: process.env.DACKF_LOG_LEVEL || "info" },
        "patience-ms": { type: "string", default: "120000" },
        standby: { type: "boolean", default: false },
        /** The clock's process id, if a launcher started both. It holds this one's standard input open while it lives. */
        launched: { type: "string" },
      },
    }).values;
  } catch (error) {
    throw new InputError(`${(error as Error).message}\nSee --help`);
  }
}

function countOf(flag: string, text: string): number {
  if (Number.isInteger(Number(text)) && Number(text) >= 1) return Number(text);
  throw new InputError(`${flag} ${text}: give a whole number, 1 or more`);
}

function isAddress(text: string): boolean {
  return URL.canParse(text) && /^(ws|http)s?:|^ws\+unix:/i.test(text) && !new URL(text).hash;
}

/** A node process's checked flags, or nothing if it was asked for help. */
export function readFlags() {
  const { help, clock, id, place, listen, standby, launched, ...flags } = parse();
  if (help) return undefined;
  const identity = id ?? (place === undefined ? undefined : countOf("--place", place) - 1);
  if (clock === undefined || identity === undefined)
    throw new InputError("a node needs --clock ws://HOST:PORT, and --id ID or --place K. See --help");
  if (!isAddress(clock)) throw new InputError(`--clock ${clock}: write it as ws://HOST:PORT`);
  const logLevel = LOG_LEVELS.find((name) => name === flags["log-level"]);
  if (!logLevel) throw new InputError(`the log level ${flags["log-level"]} is not one of ${LOG_LEVELS.join(", ")}`);
  const patienceMs = Number(flags["patience-ms"]);
  if (!(patienceMs >= 0 && patienceMs <= MOST_MS))
    throw new InputError(`--patience-ms ${flags["patience-ms"]}: give a number from 0 to ${MOST_MS}`);
  return {
    host: { identity, clockUrl: clock, listenHost: listen, standby, patienceMs },
    logLevel,
    logFile: flags["log-file"] || undefined,
    launchedClockPid: launched === undefined ? undefined : countOf("--launched", launched),
  };
}

export type NodeFlags = NonNullable<ReturnType<typeof readFlags>>;
