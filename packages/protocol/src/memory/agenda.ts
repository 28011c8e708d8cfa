/** Work in the order of its virtual time, and otherwise in the order that it was added, but for `addWhenIdle`. */
export class Agenda {
  nowMs = 0;
  private due: (() => void)[] = [];
  private readonly whenIdle: (() => void)[] = [];
  private readonly later: { atMs: number; work: () => void }[] = [];

  get nextAtMs(): number | undefined {
    return this.later.at(-1)?.atMs;
  }

  add(work: () => void, delayMs = 0): void {
    if (delayMs === 0) {
      this.due.push(work);
      return;
    }
    const atMs = this.nowMs + delayMs;
    this.later.splice(this.later.findLastIndex((entry) => entry.atMs > atMs) + 1, 0, { atMs, work });
  }

  /** Adds work that is due now, but waits until all that earlier work leads to is done. */
  addWhenIdle(work: () => void): void {
    this.whenIdle.push(work);
  }

  /** Does all the work that is due now, and all that it leads to. */
  drain(): void {
    this.drainDue();
    while (this.whenIdle.length > 0) {
      for (const work of this.whenIdle.splice(0)) {
        work();
        this.drainDue();
      }
    }
  }

  private drainDue(): void {
    while (this.due.length > 0) {
      const batch = this.due;
      this.due = [];
      for (const work of batch) work();
    }
  }

  advanceTo(atMs: number): void {
    this.nowMs = Math.max(this.nowMs, atMs);
    for (let next = this.later.at(-1); next && next.atMs <= this.nowMs; next = this.later.at(-1)) {
      this.due.push(next.work);
      this.later.pop();
    }
  }
}
