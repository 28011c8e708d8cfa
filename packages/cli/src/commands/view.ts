import { once } from "node:events";
import { DASHBOARD_FILES } from "@dackf/library/dashboard";
import { newToken, StoredRun, WebServer } from "@dackf/runtime";
import { mountRunViewer } from "@dackf/web/dashboard";
import { print, remark } from "../output/text.ts";
import { untilSignalled } from "../signals.ts";
import { warnOfDamage } from "../survey.ts";

export async function view(folder: string, { port }: { port: number }): Promise<void> {
  const run = new StoredRun(folder);
  const survey = run.survey();
  warnOfDamage(survey);
  const server = new WebServer(newToken());
  const unmount = mountRunViewer(server, run, survey, DASHBOARD_FILES);
  try {
    await untilSignalled(async (signal) => {
      const stopped = once(signal, "abort");
      print(`http://127.0.0.1:${await server.listen({ host: "127.0.0.1", port })}/`);
      remark("Open that link. Ctrl-C ends this.");
      await stopped;
    });
  } finally {
    await unmount();
    server.close();
  }
}
