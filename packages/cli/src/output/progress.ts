import { Format, SingleBar } from "cli-progress";
import { remark } from "./text.ts";

const PIPED_INTERVAL_MS = 5000;
const CLEAR_LINE = "\r\x1b[2K";

/** A progress bar on standard error. Off a terminal it is a line every few seconds. */
export class Progress {
  private readonly bar: SingleBar;
  private shownAtMs = performance.now();

  /** With no unit, it shows only the share that is done. */
  constructor(
    private readonly total: number,
    private readonly unit?: string,
  ) {
    this.bar = new SingleBar({
      stream: process.stderr,
      format: (options, { progress, value }) => `${Format.BarFormat(progress, options)} ${this.describe(value)}`,
      barCompleteChar: "█",
      barIncompleteChar: "░",
      barsize: 30,
      linewrap: true,
      clearOnComplete: true,
      forceRedraw: true,
    });
    this.bar.start(total, 0);
  }

  update(value: number): void {
    this.bar.update(value);
    if (process.stderr.isTTY || performance.now() - this.shownAtMs < PIPED_INTERVAL_MS) return;
    this.shownAtMs = performance.now();
    remark(this.describe(value));
  }

  private describe(value: number): string {
    return this.unit ? `${value} of ${this.total} ${this.unit}` : `${Math.floor((100 * value) / this.total)}% done`;
  }

  /** Prints a line above the bar. */
  say(message: string): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
    remark(message);
  }

  stop(): void {
    this.bar.stop();
  }
}
