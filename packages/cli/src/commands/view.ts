import { once } from "node:events";
import { realpathSync } from "node:fs";
import { newToken, StoredRun, WebServer } from "@dackf/runtime";
import { mountRunViewer } from "@dackf/web/dashboard";
import { DASHBOARD_FILES } from "../dashboard.ts";
import { print, remark } from "../output/text.ts";
import { untilSignalled } from "../signals.ts";

export async function view(folder: string, { port }: { port: number }): Promise<void> {
  // `runs/latest` may move on to another run while this one is shown.
  const run = new StoredRun(realpathSync(new StoredRun(folder).folder));
  const server = new WebServer(newToken());
  const unmount = mountRunViewer(server, run, DASHBOARD_FILES);
  try {
    print(`http://127.0.0.1:${await server.listen({ host: "127.0.0.1", port })}/`);
    remark("Open that link. Ctrl-C ends this.");
    await untilSignalled((signal) => once(signal, "abort"));
  } finally {
    await unmount();
    server.close();
  }
}
