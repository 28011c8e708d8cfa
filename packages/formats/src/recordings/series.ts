import { type Complex, range } from "@dackf/estimation";
import type { Findings } from "./findings.ts";

const FIELDS = 4;
const [TIME, RE, IM, ENTRY] = [0, 1, 2, 3];

/** The readings of one component of one sensor, each with its time and the number of its entry in the files. */
export class Series {
  length = 0;
  private numbers = new Float64Array(4 * FIELDS);

  add(time: number, { re, im }: Complex, entry: number): void {
    const start = FIELDS * this.length++;
    if (start === this.numbers.length) {
      const larger = new Float64Array(2 * start);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    this.numbers[start + TIME] = time;
    // Adding zero turns -0 into 0.
    this.numbers[start + RE] = re + 0;
    this.numbers[start + IM] = im + 0;
    this.numbers[start + ENTRY] = entry;
  }

  /** Puts the times in place of the keys that stood for them. */
  retime(timeOf: (key: number) => number): void {
    const { numbers } = this;
    for (let at = TIME; at < FIELDS * this.length; at += FIELDS) numbers[at] = timeOf(numbers[at]);
  }

  timeOf(reading: number): number {
    return this.numbers[FIELDS * reading + TIME];
  }

  valueAt(reading: number): Complex {
    return { re: this.numbers[FIELDS * reading + RE], im: this.numbers[FIELDS * reading + IM] };
  }

  entryOf(reading: number): number {
    return this.numbers[FIELDS * reading + ENTRY];
  }

  isSame(a: number, b: number): boolean {
    const { numbers } = this;
    return (
      numbers[FIELDS * a + RE] === numbers[FIELDS * b + RE] && numbers[FIELDS * a + IM] === numbers[FIELDS * b + IM]
    );
  }

  /** The readings' numbers, by time. */
  inOrder(): number[] {
    return range(this.length).sort((a, b) => this.timeOf(a) - this.timeOf(b));
  }

  /** Puts the readings in order of time, with one for each, and returns the times. */
  settle(findings: Findings): Float64Array {
    const timeOf = (reading: number) => this.timeOf(reading);
    const given = new Float64Array(this.length);
    for (let reading = 0; reading < given.length; reading++) given[reading] = timeOf(reading);
    if (given.every((time, reading) => reading === 0 || time > given[reading - 1])) return given;
    const order = this.inOrder();
    const kept = order.filter((reading, place) => {
      if (place === 0 || timeOf(reading) !== timeOf(order[place - 1])) return true;
      findings.add(this.isSame(reading, order[place - 1]) ? "repeated" : "contradicted", this.entryOf(reading));
      return false;
    });
    const settled = new Float64Array(FIELDS * kept.length);
    kept.forEach((reading, place) => {
      for (let field = 0; field < FIELDS; field++)
        settled[FIELDS * place + field] = this.numbers[FIELDS * reading + field];
    });
    const times = Float64Array.from(kept, timeOf);
    [this.numbers, this.length] = [settled, kept.length];
    return times;
  }

  /** Which readings repeat the one before, in a run of at least `shortest` that are equal. */
  frozen(shortest = Number.POSITIVE_INFINITY): Uint8Array {
    const isFrozen = new Uint8Array(this.length);
    for (let start = 0, end = 1; end <= this.length; end++) {
      if (end < this.length && this.isSame(start, end)) continue;
      if (end - start >= shortest) isFrozen.fill(1, start + 1, end);
      start = end;
    }
    return isFrozen;
  }
}
