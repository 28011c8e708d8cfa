import { once } from "node:events";
import { DASHBOARD_FILES } from "@dackf/library/dashboard";
import { damageWarning, newToken, StoredRun, WebServer } from "@dackf/runtime";
import { mountRunViewer } from "@dackf/web/dashboard";
import { print, remark, warn } from "../output/text.ts";
import { untilSignalled } from "../signals.ts";

export async function view(folder: string, { port }: { port: number }): Promise<void> {
  const run = new StoredRun(folder);
  const survey = run.survey();
  warn(damageWarning(survey));
  const server = new WebServer(newToken());
  const unmount = mountRunViewer(server, run, survey, DASHBOARD_FILES);
  try {
    await untilSignalled(async (signal) => {
      const stopped = once(signal, "abort");
      print(`http://127.0.0.1:${await server.listen({ host: "127.0.0.1", port })}/`);
      remark("Open that link in a browser. Press Ctrl-C to stop serving it.");
      await stopped;
    });
  } finally {
    await unmount();
    server.close();
  }
}
