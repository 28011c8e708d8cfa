import type { WebServer } from "@dackf/runtime";
import { type WebSocket, WebSocketServer } from "ws";
import * as z from "zod";
import type { History } from "./history.ts";
import type { Overview, Request, Update } from "./messages.ts";

/** A run as the page sees it, live or stored. */
export interface Show {
  readonly overview: Overview;
  readonly history: History;
  /** Changes whenever `look` might give something new. */
  version(): string;
  look(request: Request): Pick<Update, "status" | "frame" | "map" | "grid" | "detail">;
}

const MOST_VIEWERS = 32;
const UPDATE_MS = 100;
/** How long the run's end waits for pages to take their last update. */
const FAREWELL_MS = 500;

interface Viewer {
  request?: Request;
  /** It has asked since its last update. */
  isReady: boolean;
  /** What it has been sent so far. */
  sent?: { readonly view: string; readonly series: string; readonly rows: number; readonly events: number };
}

/** Sends each open page an update when it is ready for one, ten times a second at most. */
export class Viewers {
  private readonly viewers = new Map<WebSocket, Viewer>();
  private readonly timer: NodeJS.Timeout;

  constructor(
    server: WebServer,
    private readonly show: Show,
  ) {
    const { nodes, components } = show.overview;
    const requestSchema = z.strictObject({
      component: z.int().min(0).lt(components.length),
      node: z.int().min(0).lt(nodes.length),
      step: z.int().min(0).optional(),
    });
    const upgrader = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      perMessageDeflate: false,
      maxPayload: 1024,
      autoPong: false,
    });
    server.onUpgrade = (request, socket, head) =>
      upgrader.handleUpgrade(request, socket, head, (page) => {
        // Make room by dropping one that has stopped asking, or else the oldest.
        const all = [...this.viewers];
        if (all.length >= MOST_VIEWERS) this.drop((all.find(([, { isReady }]) => !isReady) ?? all[0])[0]);
        const viewer: Viewer = { isReady: false };
        this.viewers.set(page, viewer);
        page.on("error", () => this.drop(page)).on("close", () => this.drop(page));
        page.on("message", (data) => {
          try {
            viewer.request = requestSchema.parse(JSON.parse(String(data)));
            viewer.isReady = true;
          } catch {
            this.drop(page);
          }
        });
      });
    this.timer = setInterval(
      () => {
        for (const [page, viewer] of this.viewers) if (viewer.isReady) this.update(page, viewer);
      },
      UPDATE_MS * Math.ceil(nodes.length / 500),
    );
  }

  /** Gives every page the final state, whether it has asked or not. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    const closing = [...this.viewers].map(([page, viewer]) => {
      this.update(page, viewer);
      page.close();
      const timer = setTimeout(() => page.terminate(), FAREWELL_MS);
      return new Promise((resolve) => page.once("close", () => resolve(clearTimeout(timer))));
    });
    await Promise.all(closing);
  }

  private drop(page: WebSocket): void {
    this.viewers.delete(page);
    page.terminate();
  }

  private update(page: WebSocket, viewer: Viewer): void {
    const { show } = this;
    const { history } = show;
    const { request, sent } = viewer;
    const view = `${show.version()} ${JSON.stringify(request)}`;
    // One that asks and does not read gets nothing more either.
    if (!request || view === sent?.view || page.bufferedAmount > 0) return;
    const series = `${history.edition} ${request.component}`;
    // The last bin may have grown since it was sent.
    const [rows, events] = sent?.series === series ? [Math.max(0, sent.rows - 1), sent.events] : [0, 0];
    const update: Update = {
      overview: sent ? undefined : show.overview,
      request,
      ...show.look(request),
      stepsInBin: history.stepsInBin,
      history: { from: rows, items: history.rows(request.component, rows) },
      events: { from: events, items: history.events.slice(events) },
    };
    page.send(JSON.stringify(update));
    viewer.isReady = false;
    viewer.sent = { view, series, rows: history.length, events: history.events.length };
  }
}
