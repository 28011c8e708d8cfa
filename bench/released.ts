import { bundleReleased } from "../scripts/released-build.ts";
import { newFolder, WITH_REQUIRE } from "./measure.ts";

/** The library (`index`) or the command (`main`) of release 0.1.0, as a baseline. */
export function releasedBuild(entry: "index" | "main"): Promise<string> {
  return bundleReleased(newFolder(), `packages/cli/src/${entry}.ts`, `dist/${entry}.mjs`, {
    format: "esm",
    external: ["pino", "ws", "linkedom", "@observablehq/plot"],
    // That release read DOT with a library that is not installed. Any module will do, since demo needs none.
    alias: { dotparser: "node:os" },
    banner: { js: WITH_REQUIRE },
  });
}
