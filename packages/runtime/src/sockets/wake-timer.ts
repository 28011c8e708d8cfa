/** Wakes a state machine at a time that moves at every step. The timer is reset only if the time moves earlier. */
export class WakeTimer {
  private timer?: NodeJS.Timeout;
  private ringsAtMs = Number.POSITIVE_INFINITY;

  /** `ring` may come early: it should pass on the time, and then call `set` again. */
  constructor(private readonly ring: () => void) {}

  /** `atMs` is on the scale of `performance.now()`. */
  set(atMs: number | undefined): void {
    if (atMs === undefined || atMs >= this.ringsAtMs) return;
    this.clear();
    this.ringsAtMs = atMs;
    this.timer = setTimeout(
      () => {
        this.ringsAtMs = Number.POSITIVE_INFINITY;
        // Timers run before sockets are read. If this process was the slow one, the messages are already here.
        setImmediate(this.ring);
      },
      Math.ceil(atMs - performance.now()),
    );
  }

  clear(): void {
    clearTimeout(this.timer);
    this.ringsAtMs = Number.POSITIVE_INFINITY;
  }
}
