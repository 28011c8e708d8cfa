import { InputError } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { plural } from "../text/words.ts";
import { spelt } from "../times/read-times.ts";
import { type Entry, locate } from "./data-rows.ts";

interface Facts {
  readonly count: number;
  /** The count, in words. */
  readonly readings: string;
  /** The example's place and text. */
  readonly cell: string;
  readonly entry: Entry;
}

/** In the order in which they are told. */
const MESSAGES = {
  contradicted: [
    "refuse",
    ({ entry }) =>
      `${locate(entry)}: node ${entry.id} already has another reading at ${spelt(entry.time)}. Remove one. If another column has the rest of the time, add it to time; if the clocks went back, give the times with their zone; if the times are too coarse, set time to row`,
  ],
  repeated: ["note", ({ count, cell }) => `skipped ${plural(count, "repeated reading")}, such as ${cell}`],
  averaged: ["note", ({ readings, cell }) => `averaged ${readings} with another of the same time, such as ${cell}`],
  torn: [
    "warn",
    ({ readings, cell }) => `averaged ${readings} with a very different one of the same time, such as ${cell}`,
  ],
  frozen: ["note", ({ readings, cell }) => `left out ${readings} as frozen at one value, starting with ${cell}`],
  invalid: ["warn", ({ readings, cell }) => `left out ${readings} outside the valid range, starting with ${cell}`],
  "marked-angle": [
    "warn",
    ({ readings, cell }) =>
      `left out ${readings} only because a possible direction is listed under missing, starting with ${cell}. If it is a real direction, give missing as a map from each column to its markers`,
  ],
  crowded: [
    "warn",
    ({ readings, cell }) =>
      `skipped ${readings} whose step has another that is nearer in time, such as ${cell}. For shorter steps, set every`,
  ],
  moved: [
    "note",
    ({ readings, cell }) =>
      `moved ${readings} by over a quarter of a step, such as ${cell}. For steps of another length, set every`,
  ],
  spread: [
    "warn",
    ({ readings, cell }) =>
      `the times come in bursts, so each reading was given a step of its own, in order. That moved ${readings} by more than a step, such as ${cell}. If the times are exact, set a shorter step with every`,
  ],
  wild: [
    "warn",
    ({ count, cell }) =>
      `found ${plural(count, "wild value")}, far from the rest of the series. The wildest is ${cell}. To leave such values out, set valid to the range of good ones`,
  ],
} satisfies Record<string, readonly ["note" | "warn" | "refuse", (facts: Facts) => string]>;

type Finding = keyof typeof MESSAGES;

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
    const tell = {
      note,
      warn,
      refuse: (message: string) => {
        throw new InputError(message);
      },
    };
    for (const finding of Object.keys(MESSAGES) as Finding[]) {
      const { count = 0, example = -1 } = this.found.get(finding) ?? {};
      const entry = examples.get(example);
      if (!entry) continue;
      const [level, message] = MESSAGES[finding];
      const column = entry.slot.columns[finding === "marked-angle" ? 1 : 0];
      const cell = `${locate(entry, column)}: ${entry.cells[column] ?? ""}`;
      // Sensors that each keep their own time cannot all be on the steps, and that alone loses nothing.
      tell[finding === "moved" && this.has("crowded") ? "warn" : level](
        message({ count, readings: plural(count, "reading"), cell, entry }),
      );
    }
  }
}
