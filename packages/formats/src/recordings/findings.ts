import { InputError } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { plural } from "../text/words.ts";
import { spelt } from "../times/read-times.ts";
import { type Entry, locate } from "./data-rows.ts";

export type Finding =
  | "contradicted"
  | "repeated"
  | "averaged"
  | "torn"
  | "invalid"
  | "marked-angle"
  | "frozen"
  | "crowded"
  | "moved"
  | "spread"
  | "wild";

/** Counts the readings that share a fate, and tells the user of each fate with an example. */
export class Findings {
  private readonly found = new Map<Finding, { count: number; example: number }>();

  /** `entry` is the number of the reading's entry in the files. The earliest is the example. */
  add(finding: Finding, entry: number, count = 1): void {
    const known = this.found.get(finding) ?? { count: 0, example: entry };
    this.found.set(finding, known);
    known.count += count;
    known.example = Math.min(known.example, entry);
  }

  clear(): void {
    this.found.clear();
  }

  has(finding: Finding): boolean {
    return this.found.has(finding);
  }

  /** `scan` gives every entry again, since none was kept. */
  async tell(
    { note, warn }: ReadContext,
    scan: (onEntry: (entry: Entry, number: number) => void) => Promise<unknown>,
  ): Promise<void> {
    if (this.found.size === 0) return;
    const examples = new Map<number, Entry | undefined>(
      [...this.found.values()].map(({ example }) => [example, undefined]),
    );
    await scan((entry, number) => examples.has(number) && examples.set(number, entry));
    const say = (
      finding: Finding,
      how: (message: string) => void,
      message: (readings: string, cell: string, entry: Entry) => string,
    ) => {
      const { count = 0, example = -1 } = this.found.get(finding) ?? {};
      const entry = examples.get(example);
      if (!entry) return;
      const column = entry.slot.columns[finding === "marked-angle" ? 1 : 0];
      how(
        message(
          plural(count, finding === "wild" ? "wild value" : "reading"),
          `${locate(entry, column)}: ${entry.cells[column] ?? ""}`,
          entry,
        ),
      );
    };
    const refuse = (message: string) => {
      throw new InputError(message);
    };

    say(
      "contradicted",
      refuse,
      (_, __, entry) =>
        `${locate(entry)}: node ${entry.id} already has another reading at ${spelt(entry.time)}. Remove one. If another column has the rest of the time, add it to time; if the clocks went back, give the times with their zone; if the times are too coarse, set time to row`,
    );
    say("repeated", note, (readings, cell) => `skipped ${readings.replace(" ", " repeated ")}, such as ${cell}`);
    say("averaged", note, (readings, cell) => `averaged ${readings} with another of the same time, such as ${cell}`);
    say(
      "torn",
      warn,
      (readings, cell) => `averaged ${readings} with a very different one of the same time, such as ${cell}`,
    );
    say("frozen", note, (readings, cell) => `frozen, and so missing: ${readings}, starting with ${cell}`);
    say(
      "invalid",
      warn,
      (readings, cell) => `outside the valid range, and so missing: ${readings}, starting with ${cell}`,
    );
    say(
      "marked-angle",
      warn,
      (readings, cell) =>
        `missing only because a possible direction is listed under missing: ${readings}, starting with ${cell}. If it is a real direction, give missing by column`,
    );
    say(
      "crowded",
      warn,
      (readings, cell) =>
        `skipped ${readings} whose step has a nearer one, such as ${cell}. For shorter steps, set every`,
    );
    // Sensors that each keep their own time cannot all be on the steps, and that alone loses nothing.
    say(
      "moved",
      this.has("crowded") ? warn : note,
      (readings, cell) => `moved ${readings} by over a quarter of a step, such as ${cell}. For other steps, set every`,
    );
    say(
      "spread",
      warn,
      (readings, cell) =>
        `the times come in bursts, so to give each reading a step, in order, this moved ${readings} by more than a step, such as ${cell}. If the times are exact, set a shorter step with every`,
    );
    say(
      "wild",
      warn,
      (values, cell) =>
        `${values}, far from the rest of the series. The wildest is ${cell}. To leave such values out, set valid`,
    );
  }
}
