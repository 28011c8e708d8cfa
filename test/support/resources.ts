// What some tests need and a machine may lack. Those tests are skipped, unless DACKF_NO_SKIPS is set.
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const reference = resolve(ROOT, process.env.DACKF_REFERENCE ?? "../shared");

/** Public data sets and the cases made from them, which this repository may not hold. */
export const REFERENCE = existsSync(join(reference, "data")) ? reference : undefined;

export const CHROMIUM = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);
