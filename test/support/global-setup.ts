import { CHROMIUM, findPython, hasReleasedCommit, REFERENCE, RELEASED_COMMIT } from "./resources.ts";

export default async function setup() {
  await import("../../scripts/build.mjs");
  const isQuick = !process.argv.includes("--mode");
  // Every process would read these as it starts, and only the long tests install anything.
  if (isQuick) delete process.env.NODE_EXTRA_CA_CERTS;
  const skipped = [
    !REFERENCE && "the tests on public data sets: set DACKF_REFERENCE to their folder",
    !CHROMIUM && "the browser tests: there is no Chromium on the PATH",
    !findPython() && "the Python node's tests: no python3 on the PATH has numpy and websockets",
    !isQuick && !hasReleasedCommit() && `the released node's test: git's history here lacks commit ${RELEASED_COMMIT}`,
  ].filter(Boolean);
  if (process.env.DACKF_NO_SKIPS && skipped.length > 0)
    throw new Error(`Nothing may be skipped, but this would skip ${skipped.join("; and ")}`);
  return () => {
    for (const reason of skipped) console.log(`Skipped ${reason}.`);
    if (isQuick) console.log("Not run here: npm run test:long, test:stress and test:docker.");
  };
}
