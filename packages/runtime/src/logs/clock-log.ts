import { type ClockNote, describeFault, type Incident } from "@dackf/protocol";

export interface ClockLine {
  readonly level: "debug" | "info" | "warn" | "error";
  readonly event: string;
  readonly message: string;
  readonly fields?: object;
}

const MOST_NAMED = 20;
const MOST_LISTED = 1000;

function named(ids: readonly string[]): string {
  const more = ids.length > MOST_NAMED ? ` and ${ids.length - MOST_NAMED} more` : "";
  return `${ids.length === 1 ? "node" : "nodes"} ${ids.slice(0, MOST_NAMED).join(", ")}${more}`;
}

/** Puts what the clock machine notes into words. */
export function describeClockNote(note: ClockNote, ids: readonly string[], patienceMs: number): ClockLine {
  const { event, step } = note;
  const line = (level: ClockLine["level"], message: string, fields?: object) => ({
    level,
    event,
    message,
    fields: { step, ...fields },
  });
  switch (note.event) {
    case "tick":
      return line("debug", `step ${step} begins`);
    case "fault":
      return line("info", `step ${step}: ${describeFault(note.fault, ids)}`);
    case "incident": {
      const { incident } = note;
      const level = incident.kind === "returned" ? "info" : "warn";
      const about = "node" in incident ? ids[incident.node] : undefined;
      return { ...line(level, `step ${step}: ${explain(incident, about)}`, { about }), event: incident.kind };
    }
    case "waiting": {
      const [awaited, deed] = note.unconnected.length > 0 ? [note.unconnected, "connect"] : [note.unlinked, "link up"];
      const nodes = awaited.map((node) => ids[node]);
      return line("info", `waiting for ${named(nodes)} to ${deed}`, { nodes: nodes.slice(0, MOST_LISTED) });
    }
    case "all-dead":
      return line("error", `step ${step}: every node is dead. Waiting ${patienceMs / 1000} s for one to come back`);
    case "cannot-restart":
      return line(
        "warn",
        `step ${step}: node ${ids[note.node]} was stopped from outside. Start its container to bring it back`,
      );
    case "warning":
      return line("warn", `node ${ids[note.node]}: ${note.warning}`, { about: ids[note.node] });
  }
}

function explain({ kind }: Incident, id: string | undefined): string {
  return {
    disconnected: `lost the connection to node ${id}`,
    suspected: `node ${id} missed the deadline, and is no longer waited for`,
    returned: `node ${id} is back`,
    "never-came": `going on without node ${id}, which has not come`,
    "clock-resumed": "a new clock has resumed the run",
  }[kind];
}
