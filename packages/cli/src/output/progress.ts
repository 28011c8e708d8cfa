import { SingleBar } from "cli-progress";
import { remark } from "./text.ts";

const PIPED_INTERVAL_MS = 5000;
const CLEAR_LINE = "\r\x1b[2K";

/** A progress bar on standard error. Off a terminal it is a line every few seconds. */
export class Progress {
  private readonly bar: SingleBar;
  private shownAtMs = performance.now();

  constructor(
    private readonly total: number,
    private readonly unit: string,
  ) {
    this.bar = new SingleBar({
      stream: process.stderr,
      format: `{bar} {value}/{total} ${unit}`,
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
    remark(`${value}/${this.total} ${this.unit}`);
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
