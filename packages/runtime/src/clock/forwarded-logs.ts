import { LogTap } from "../logs/log-tap.ts";

/** A node stops sending its log once nobody has asked for it for this long. */
const UNWATCHED_MS = 5000;

/** The logs of nodes in containers, which write no file that the clock could read. */
export class ForwardedLogs {
  private readonly taps = new Map<number, LogTap>();
  private readonly watched = new Map<number, { readonly connection: object; readonly timer: NodeJS.Timeout }>();

  constructor(private readonly ask: (node: number, on: boolean) => void) {}

  /** `connection` is the node's current one. A dead node has none, and keeps the lines that it last sent. */
  recent(node: number, connection: object | undefined): readonly string[] {
    const watch = this.watched.get(node);
    if (connection && watch?.connection === connection) watch.timer.refresh();
    else if (connection) {
      clearTimeout(watch?.timer);
      const stop = () => {
        this.watched.delete(node);
        this.ask(node, false);
      };
      this.watched.set(node, { connection, timer: setTimeout(stop, UNWATCHED_MS).unref() });
      this.taps.set(node, new LogTap());
      this.ask(node, true);
    }
    return this.taps.get(node)?.lines ?? [];
  }

  add(node: number, line: string): void {
    this.taps.get(node)?.add(line);
  }
}
