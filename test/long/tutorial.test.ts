import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ACKF, CKF } from "@dackf/library";
import { expect, test } from "vitest";
import { CLI, dackf, put, scratch, start } from "../support/processes.ts";
import { ROOT } from "../support/resources.ts";

const page = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
const blocks = (language) =>
  [...page.matchAll(/^```(\w*)\n(.*?)^```/gms)].flatMap(([, kind, code]) => (kind === language ? [code] : []));

test("the tutorial's commands print every line that it quotes, in its order", async () => {
  const cwd = scratch();
  put(cwd, "boat.yaml", blocks("yaml")[0]);
  const script = ["set -e", 'dackf() { "$NODE" "$CLI" "$@"; }', ...blocks("sh")].join("\n");
  const env = { ...process.env, NODE: process.execPath, CLI };
  const { code, stdout, stderr } = await start("sh", ["-c", script], { cwd, env }).done;
  expect(code, stderr).toBe(0);

  let rest = stdout;
  for (const line of blocks("text").join("").split("\n")) {
    expect(rest).toContain(line);
    rest = rest.slice(rest.indexOf(line) + line.length);
  }
  expect(existsSync(join(cwd, "runs/latest/report.html"))).toBe(true);

  put(cwd, "boat.yaml", `${blocks("yaml")[0]}${/`(links: .*?)`/.exec(page)[1]}\n`);
  const promised = /helps most is 3–6: ([\d.]+)/.exec(page)[1];
  expect((await dackf(["theory", "boat.yaml"], { cwd })).stdout).toContain(promised);
});

/** The steady gains and MSE of a filter on the boat and one sensor. */
function settle(Filter) {
  const filter = new Filter({ mean: 0, covariance: 1 });
  for (let step = 1; step <= 300; step++) {
    filter.predict({ F: 1, Q: 0.2, P: 0.16 });
    // The estimate stays at zero until the last reading, whose parts are then multiplied by the gains.
    filter.update(step < 300 ? 0 : "1+1j", { H: 1, R: 2, U: -1.6 });
  }
  return { east: filter.estimate[0].re, north: filter.estimate[0].im, mse: filter.covariance[0][0].re };
}

test("the tutorial's gains and errors for one sensor are those of the filters", () => {
  const two = (value) => value.toFixed(2);
  const strict = settle(CKF);
  expect(page).toContain(`a gain of ${two(strict.east)}, for a mean square error (MSE) of ${two(strict.mse)}.`);

  const { east, north, mse } = settle(ACKF);
  expect(page).toMatch(new RegExp(`East .*\\| ${two(east)} +\\|\\n\\| North .*\\| ${two(north)} +\\|`));
  expect(page).toContain(`prediction + ${two((east + north) / 2)} e + ${two((east - north) / 2)} e*`);
  expect(page).toContain(`The MSE falls to ${two(mse)}.`);
});
