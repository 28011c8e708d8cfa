/** The least, the most and the means of some numbers. It passes over NaN, and gives NaN while it has none. */
export class Spread {
  low = Number.NaN;
  high = Number.NaN;
  private total = 0;
  private squares = 0;
  private count = 0;

  get mean(): number {
    return this.total / this.count;
  }

  get rootMeanSquare(): number {
    return Math.sqrt(this.squares / this.count);
  }

  furthestFrom(value: number): number {
    return Math.max(this.high - value, value - this.low);
  }

  add(value: number): void {
    if (Number.isNaN(value)) return;
    this.widen(value, value);
    this.total += value;
    this.squares += value ** 2;
    this.count++;
  }

  absorb(other: Spread): this {
    if (other.count > 0) this.widen(other.low, other.high);
    this.total += other.total;
    this.squares += other.squares;
    this.count += other.count;
    return this;
  }

  private widen(low: number, high: number): void {
    this.low = this.count > 0 ? Math.min(this.low, low) : low;
    this.high = this.count > 0 ? Math.max(this.high, high) : high;
  }
}
