import { plural } from "@dackf/formats";
import type { NodeNote, PeerMessage, Setup } from "@dackf/protocol";
import type { Logger } from "pino";
import { LEVEL_NUMBERS } from "../defaults.ts";
import { type LineSink, sinkOf } from "./logger.ts";
import { StepLines } from "./step-line.ts";

const NEIGHBOUR_LINES = {
  suspected: ["warn", (name: string) => `${name} missed the deadline, and is no longer waited for`],
  trusted: ["info", (name: string) => `${name} is back, and is waited for again`],
  late: ["warn", (name: string) => `dropped a late message from ${name}`],
  "link-cut": ["warn", (name: string) => `the link to ${name} is cut`],
  "link-healed": ["info", (name: string) => `the link to ${name} is healed`],
} as const;

/** Tells a node's story in log lines. docs/logs.md lists the events. */
export class NodeLog {
  private readonly ids: ReadonlyMap<number, string>;
  private readonly log: Logger;
  private readonly sink: LineSink;
  private readonly stepLines: StepLines;
  /** The latest step, so that every line can be placed in the run. */
  step = 0;

  constructor(
    logger: Logger,
    private readonly setup: Pick<Setup, "node" | "members" | "algorithm"> & { readonly run?: string },
  ) {
    this.ids = new Map(setup.members.map(({ node, id }) => [node, id]));
    this.log = logger.child({ node: this.ids.get(setup.node) });
    this.sink = sinkOf(logger);
    this.stepLines = new StepLines(setup.node, this.ids);
  }

  started(port?: number): void {
    const { run, node, members, algorithm } = this.setup;
    const neighbours = members.filter((member) => member.node !== node).map(({ id }) => id);
    this.log.info(
      { event: "start", run, algorithm, neighbours, port },
      `started, with ${plural(neighbours.length, "neighbour")}`,
    );
  }

  line(level: "debug" | "info" | "warn" | "error", event: string, message: string, fields?: object): void {
    this.log[level]({ event, step: this.step || undefined, ...fields }, message);
  }

  link(neighbour: number, up: boolean, reason?: string): void {
    const id = this.ids.get(neighbour);
    if (up) this.line("info", "link-up", `the link to node ${id} is up`, { neighbour: id });
    else
      this.line("warn", "link-down", `the link to node ${id} is down${reason ? `: ${reason}` : ""}`, { neighbour: id });
  }

  message(event: "sent" | "received", neighbour: number, message: PeerMessage): void {
    if (this.log.levelVal > LEVEL_NUMBERS.debug) return;
    const id = this.ids.get(neighbour);
    const fields = { step: message.step, neighbour: id, ...(this.log.levelVal < LEVEL_NUMBERS.debug && { message }) };
    this.line("debug", event, `${event} ${message.type} ${event === "sent" ? "to" : "from"} node ${id}`, fields);
  }

  note(note: NodeNote): void {
    this.step = Math.max(this.step, note.step);
    if (note.event === "step") {
      if (this.log.levelVal <= LEVEL_NUMBERS.info) this.sink.write(this.stepLines.of(note));
    } else if (note.event === "precision") {
      this.line("warn", note.event, note.warning);
    } else if ("sensor" in note) {
      const { event, step, sensor, ofStep } = note;
      const subject = `step ${step}: the sensor of node ${sensor}`;
      if (event === "quarantine")
        this.line("warn", event, `${subject} disagrees with the others, and is in quarantine`, { sensor });
      else if (event === "release") this.line("info", event, `${subject} is let back`, { sensor });
      else this.line("info", event, `left out the reading of node ${sensor} at step ${ofStep}`, { sensor, ofStep });
    } else {
      const id = this.ids.get(note.neighbour);
      const [level, describe] = NEIGHBOUR_LINES[note.event];
      this.line(level, note.event, describe(`node ${id}`), { ...note, neighbour: id });
    }
  }
}
