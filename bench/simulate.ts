import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Library from "@dackf/library";
import { bundleReleased } from "../scripts/released-build.ts";
import { inTurns, median, newFolder, ROOT, type Row, seconds } from "./measure.ts";

/** The bundle holds libraries that expect this. */
const WITH_REQUIRE =
  'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);';

/** The library's `simulate` on `demo`, beside that of release 0.1.0. */
export async function simulation(): Promise<Row[]> {
  const released = await bundleReleased(newFolder(), "packages/cli/src/index.ts", "dist/index.mjs", {
    format: "esm",
    external: ["pino", "ws", "linkedom", "@observablehq/plot"],
    // That release read DOT with a library that is not installed. Any module will do, since demo needs none.
    alias: { dotparser: "node:os" },
    banner: { js: WITH_REQUIRE },
  });
  const contenders = await Promise.all(
    [join(ROOT, "dist/index.js"), released].map(async (path) => {
      const { loadScenario, simulate }: typeof Library = await import(pathToFileURL(path).href);
      const scenario = await loadScenario(join(ROOT, "topologies/demo.yaml"));
      const play = () => {
        for (const _ of simulate(scenario));
      };
      return () => (1e6 * seconds(play)) / (scenario.steps * scenario.nodes.length);
    }),
  );
  const [ours, baseline] = (await inTurns(7, contenders)).map(median);
  return [{ work: "simulate on demo, against release 0.1.0", unit: "µs", ours, baseline, aim: ["at most", 0.25] }];
}
