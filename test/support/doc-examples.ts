import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./resources.ts";

/** The programs in the library's page, each with the output that its comments promise. */
export const LIBRARY_EXAMPLES = [
  ...readFileSync(join(ROOT, "docs/library.md"), "utf8").matchAll(
    /^## (.*)\n(?:(?!^## )[\s\S])*?^```js\n([\s\S]*?)^```/gm,
  ),
].map(([, title, code]) => ({
  title,
  code,
  output: [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => `${line}\n`).join(""),
}));
