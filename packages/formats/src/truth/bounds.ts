// The `from` and `to` of a truth, as times on its own clock.
import type { ReadContext } from "../context.ts";
import type { Survey } from "../recordings/survey.ts";
import { parseSignedDuration, UNITS_MS } from "../text/durations.ts";
import { parseReal } from "../text/numbers.ts";
import { quoted } from "../text/words.ts";
import { parseDate } from "../times/dates.ts";
import { WITH_ZONE } from "../times/read-times.ts";
import { DATE_ORDERS } from "../times/spec.ts";
import type { Alignment } from "./alignment.ts";
import type { TruthSpec } from "./spec.ts";

type Key = "from" | "to";

export class BoundReader {
  constructor(
    private readonly context: ReadContext,
    private readonly spec: TruthSpec,
    private readonly alignment: Alignment,
    private readonly survey: Survey,
  ) {}

  read(): [from: number, to: number] {
    const from = this.bound("from") ?? Number.NEGATIVE_INFINITY;
    const to = this.bound("to") ?? Number.POSITIVE_INFINITY;
    if (from > to) this.context.refuse("to", "this is earlier than from");
    return [from - this.alignment.rounding, to + this.alignment.rounding];
  }

  private bound(key: Key): number | undefined {
    const { alignment, context } = this;
    const text = this.spec[key]?.toString().trim();
    // Whatever its unit, nothing comes before zero.
    if (text === undefined || (key === "from" && text === "0" && alignment.times.origin + alignment.first >= 0))
      return undefined;
    const duration = parseSignedDuration(text);
    if (duration !== undefined) {
      if (duration < 0) context.refuse(key, "a duration counts from the first step, so it cannot be negative");
      return alignment.timeOf(1) + alignment.lengthOf(key, text);
    }
    const number = parseReal(text);
    const { areCounted } = alignment.times;
    const time = areCounted && number !== undefined ? this.counted(key, number) : this.dated(key, text);
    const isEarly = time < alignment.first - alignment.rounding;
    const isLate = time > alignment.last + alignment.rounding;
    const flaw = `${text} is ${isEarly ? "before" : "after"} the truth, which runs ${alignment.span}`;
    if (key === "from" ? isLate : isEarly) context.refuse(key, flaw);
    if (isEarly || isLate) context.warn(`truth.${key}: ${flaw}, so it leaves nothing out`);
    return time;
  }

  /** A number as the truth's file has them, unless it may as well be meant as time from the start. */
  private counted(key: Key, number: number): number {
    const { times, first, last, rounding, span } = this.alignment;
    const { origin, unitMs } = times;
    const time = number - origin;
    const mayBeSeconds = unitMs !== undefined && number > 0 && number * UNITS_MS.s <= (last - first) * unitMs;
    const isFarBefore = time < first - rounding && number < (origin + first) / 2;
    if (unitMs && (times.areDates ? isFarBefore : mayBeSeconds && (unitMs < UNITS_MS.s || time < first - rounding)))
      this.context.refuse(key, `${needsUnit(number)}, or a time as the truth's file has them. It runs ${span}`);
    return time;
  }

  private dated(key: Key, text: string): number {
    const { times, first, last, span } = this.alignment;
    const { origin, unitMs = 1, areDates, hasZone } = times;
    const exact = this.survey.timeSpelt(text);
    if (exact !== undefined) return exact;
    const orders = this.spec.dates ? [this.spec.dates] : DATE_ORDERS;
    const instants = areDates ? [...new Set(orders.flatMap((order) => parseDate(text, order) ?? []))] : [];
    if (instants.length === 0) {
      const number = parseReal(text);
      const cure =
        number !== undefined
          ? needsUnit(number)
          : `${quoted(text)} is not a time. Give ${times.unitMs ? 'a duration from the first step, such as "5s"' : "a number"}`;
      this.context.refuse(key, `${cure}, or a time as the truth's file has them. It runs ${span}`);
    }
    if (hasZone && !WITH_ZONE.test(text))
      this.context.refuse(key, "the truth's times have a zone, so give this one's too, such as Z or +02:00");
    const [firstDay, lastDay] = [first, last].map((time) => Math.floor(((origin + time) * unitMs) / UNITS_MS.d));
    const isTimeOfDay = firstDay > 0 && /^\d\d?:/.test(text);
    if (isTimeOfDay && lastDay > firstDay) this.context.refuse(key, `give the date too, since the truth runs ${span}`);
    const meant = instants.map((ms) => (ms + (isTimeOfDay ? firstDay * UNITS_MS.d : 0)) / unitMs - origin);
    const inside = meant.filter((time) => time >= first && time <= last);
    if (meant.length > 1 && inside.length !== 1)
      this.context.refuse(key, `${quoted(text)} can be read in several ways. Write it as 2024-05-01, or set dates`);
    return inside[0] ?? meant[0];
  }
}

function needsUnit(number: number): string {
  return `${number} has no unit. Give a duration from the first step, such as "${number < 1e6 ? number : 5}s"`;
}
