// A foreign node is one that the user's own command starts, and so may be in any language.
import { InputError } from "@dackf/estimation";
import { plural, quoted, unknownNode } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import type { ForeignNode } from "./schemas.ts";

const LONGEST_COMMAND = 8000;
const MOST_DESCRIBED = 10;

export function checkForeignNodes(foreignNodes: readonly ForeignNode[], { nodes }: Scenario): void {
  const ids = nodes.map(({ id }) => id);
  const seen = new Set<string>();
  for (const { id, command } of foreignNodes) {
    if (!ids.includes(id)) throw new InputError(`cannot start a node by a command: ${unknownNode(id, ids)}`);
    const refuse = (flaw: string) => new InputError(`the command for node ${quoted(id)} ${flaw}`);
    if (seen.has(id)) throw refuse("is given twice");
    if (typeof command !== "string" || command.includes("\0")) throw refuse("must be text, as for a shell");
    if (!command.trim()) throw refuse("is empty");
    if (command.length > LONGEST_COMMAND) throw refuse(`has more than ${LONGEST_COMMAND} characters: use a script`);
    seen.add(id);
  }
}

/** For a run's results. */
export function describeForeignNodes(foreignNodes: readonly ForeignNode[]): string[] {
  const more = foreignNodes.length - MOST_DESCRIBED;
  return [
    ...foreignNodes
      .slice(0, MOST_DESCRIBED)
      .map(({ id, command }) => `Node ${id} was started by the command: ${command}`),
    ...(more > 0 ? [`summary.json lists ${plural(more, "more such command")}.`] : []),
  ];
}

/** What to tell the user who resumes a run, where its nodes may not be those that they expect. */
export function resumptionNotices(
  earlier: readonly ForeignNode[],
  given: readonly ForeignNode[],
  areBorrowed: boolean,
): string[] {
  if (areBorrowed)
    return earlier.length + given.length > 0
      ? ["the nodes are still with the run's earlier launcher, which keeps its own commands, so --node changes nothing"]
      : [];
  return [...new Set(earlier.map(({ id }) => id))]
    .filter((id) => !given.some((node) => node.id === id))
    .map((id) => `node ${id} was started by a command. Without --node for it, dackf's own node takes its place`);
}
