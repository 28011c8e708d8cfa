/** An unpaced run in one process never waits, so it must stop this often to let signals and requests in. */
const LONGEST_BUSY_MS = 20;

/** Decides when the next step may begin. */
export class Pacer {
  isPaused = false;
  private singleSteps = 0;
  private lastTickAtMs = Number.NEGATIVE_INFINITY;
  private yieldedAtMs = 0;
  private isReleased = false;
  private wake?: () => void;

  constructor(public intervalMs: number) {}

  async nextTurn(): Promise<void> {
    while (!this.isReleased) {
      if (this.singleSteps > 0) {
        this.singleSteps--;
        return;
      }
      const nowMs = performance.now();
      const waitMs = this.isPaused ? undefined : this.lastTickAtMs + this.intervalMs - nowMs;
      if (waitMs !== undefined && waitMs <= 0) {
        if (nowMs - this.yieldedAtMs < LONGEST_BUSY_MS) return;
        await new Promise(setImmediate);
      } else await this.sleep(waitMs);
      this.yieldedAtMs = performance.now();
    }
  }

  /** Keeps to the schedule after a small delay, and starts a new one after a long delay, so that ticks never bunch up. */
  ticked(nowMs: number): void {
    const dueAtMs = this.lastTickAtMs + this.intervalMs;
    this.lastTickAtMs = nowMs >= dueAtMs && nowMs - dueAtMs < this.intervalMs / 2 ? dueAtMs : nowMs;
  }

  set({ paused, intervalMs, step }: { paused?: boolean; intervalMs?: number; step?: boolean }): void {
    this.intervalMs = intervalMs ?? this.intervalMs;
    this.isPaused = step === true || (paused ?? this.isPaused);
    this.singleSteps = this.isPaused ? this.singleSteps + Number(step === true) : 0;
    this.wake?.();
  }

  /** Ends any wait, for good. */
  release(): void {
    this.isReleased = true;
    this.wake?.();
  }

  private sleep(forMs: number | undefined): Promise<void> {
    return new Promise((resolve) => {
      const timer = forMs === undefined ? undefined : setTimeout(resolve, Math.ceil(forMs));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
