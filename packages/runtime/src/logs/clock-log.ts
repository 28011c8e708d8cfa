import { type ClockNote, describeFault, type Incident } from "@dackf/protocol";

export interface ClockLine {
  readonly level: "debug" | "info" | "warn" | "error";
  readonly event: string;
  readonly message: string;
  readonly fields?: object;
}

const MOST_NAMED = 20;

/** Puts what the clock machine notes into words. */
export function describeClockNote(note: ClockNote, ids: readonly string[], patienceMs: number): ClockLine {
  const { event, step } = note;
  const line = (level: ClockLine["level"], message: string, fields?: object) => ({
    level,
    event,
    message,
    fields: { step, ...fields },
  });
  const named = (nodes: readonly number[]) =>
    nodes
      .slice(0, MOST_NAMED)
      .map((node) => ids[node])
      .join(", ") + (nodes.length > MOST_NAMED ? ` and ${nodes.length - MOST_NAMED} more` : "");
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
      const { unconnected, unlinked } = note;
      const message = unconnected.length > 0 ? `${named(unconnected)} to connect` : `${named(unlinked)} to link up`;
      return line("info", `waiting for ${message}`, {
        nodes: (unconnected.length > 0 ? unconnected : unlinked).slice(0, 1000).map((node) => ids[node]),
      });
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
