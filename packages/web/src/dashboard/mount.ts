import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { LiveRun, StoredRun, Survey, WebServer } from "@dackf/runtime";
import { liveShow, storedShow } from "./shows.ts";
import { type Show, Viewers } from "./viewers.ts";

const FILES = [
  ["/", "index.html", "text/html"],
  ["/main.js", "main.js", "text/javascript"],
  ["/main.css", "main.css", "text/css"],
];

/** `folder` holds the built page. Returns what takes the dashboard down again. */
function mount(server: WebServer, show: Show, folder: string): () => Promise<void> {
  for (const [route, name, type] of FILES) {
    const body = readFileSync(join(folder, name));
    server.pages.set(route, () => ({ type: `${type}; charset=utf-8`, body }));
  }
  const viewers = new Viewers(server, show);
  return () => viewers.close();
}

export function mountLiveDashboard(server: WebServer, run: LiveRun, folder: string): () => Promise<void> {
  return mount(server, liveShow(run), folder);
}

export function mountRunViewer(server: WebServer, run: StoredRun, survey: Survey, folder: string): () => Promise<void> {
  return mount(server, storedShow(run, survey), folder);
}
