import { InputError } from "@dackf/estimation";
import { parseReal, suggestion } from "@dackf/formats";
import { requestFault, StoredRun } from "@dackf/runtime";
import { print, printJson, warn } from "../output/text.ts";

export interface FaultFlags {
  readonly run: string;
  readonly json?: boolean;
  readonly at?: number;
  readonly for?: number;
  readonly oneWay?: boolean;
  readonly burst?: number;
  readonly jitter?: number;
  readonly by?: string;
  readonly share?: string;
  readonly size?: number;
  readonly up?: number;
  readonly down?: number;
}

const NODE_KINDS = ["kill", "restart", "pause", "resume", "silent", "stick", "bias", "outliers", "repair"];
/** What must follow each kind. */
const SUBJECTS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(NODE_KINDS.map((kind) => [kind, "the id of a node"])),
  cut: "the ids of a link's two nodes",
  heal: 'the ids of a link\'s two nodes, or "all"',
  partition: "groups of ids, such as 1,2,3 4,5",
  loss: "the share of messages to lose, such as 20%",
  delay: "a time in milliseconds",
  churn: '"nodes" or "links"',
};
const KINDS = Object.keys(SUBJECTS);
const CHURN_SHOWN = 10;

/** The words after the kind, as a topology file would give them. */
function subjectOf(kind: string, words: readonly string[]): object {
  if (!KINDS.includes(kind)) throw new InputError(`there is no fault "${kind}". ${suggestion(kind, KINDS)}`);
  if (words.length === 0)
    throw new InputError(`${kind} needs ${SUBJECTS[kind]}. For examples, run \`dackf fault --help\``);
  if (kind === "partition") return { partition: words.map((group) => group.split(",")) };
  if (kind === "churn" || (kind === "heal" && words.join() === "all")) return { [kind]: words.join(" ") };
  if (kind !== "loss" && kind !== "delay") return { [kind]: words };
  const [amount, ...link] = words;
  return {
    [kind]: kind === "loss" ? shareIn(amount) : (parseReal(amount) ?? amount),
    ...(link.length > 0 && { link }),
  };
}

/** Text that is no number goes on as it is, for the clock to refuse. */
function shareIn(text: string): number | string {
  const percent = text.endsWith("%") ? parseReal(text.slice(0, -1)) : undefined;
  return percent === undefined ? (parseReal(text) ?? text) : percent / 100;
}

export async function fault(
  kind: string,
  words: readonly string[],
  { run, json, by, share, ...details }: FaultFlags,
): Promise<void> {
  const stored = new StoredRun(run);
  // An id may itself hold a comma.
  const apart = words.flatMap((word) =>
    kind === "partition" || stored.scenario.nodes.some(({ id }) => id === word) ? [word] : word.split(","),
  );
  const request = { ...subjectOf(kind, apart), ...details, by: by?.split(","), share: share && shareIn(share) };
  const reply = await requestFault(stored, request);
  warn(reply.warning);
  if (json) return printJson(reply);
  const changes = reply.faults.map(({ step, description }) => `step ${step}: ${description}`);
  if (kind === "churn" && changes.length > CHURN_SHOWN)
    print(`The first ${CHURN_SHOWN} changes that the churn will make are:`, ...changes.slice(0, CHURN_SHOWN));
  else print(...changes);
}
