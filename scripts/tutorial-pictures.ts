// Draws the pictures of docs/tutorial.md from the page's own topology: npx tsx scripts/tutorial-pictures.ts
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { launch, loadScenario, simulate, theory } from "@dackf/library";
import { COLOURS, drawChart, type Series } from "@dackf/web";
import { parse } from "yaml";

const DOCS = fileURLToPath(new URL("../docs", import.meta.url));
const boat = parse(/```yaml\n(.*?)```/s.exec(readFileSync(join(DOCS, "tutorial.md"), "utf8"))?.[1] ?? "");
const picture = (name: string) => join(DOCS, "images", `tutorial-${name}.svg`);

/** The errors of node 1's sensor, moved sideways so that the clouds stand apart. */
async function cloud(label: string, colour: string, shift: number, noncircularity: number, phase: string) {
  const scenario = await loadScenario(boat, { steps: 400, sensors: { R: 2, noncircularity, phase } });
  const points = [...simulate(scenario)].flatMap(({ truth, readings }) => {
    const reading = readings.get("1")?.[0];
    return reading && truth ? [{ x: shift + reading.re - truth[0].re, y: reading.im - truth[0].im }] : [];
  });
  return { label, colour, symbol: "circle", points } satisfies Series;
}

async function errorByPhase(algorithm: string, colour: string): Promise<Series> {
  const points = [];
  for (let degrees = 0; degrees <= 360; degrees += 10) {
    const scenario = await loadScenario(boat, { "filter.algorithm": algorithm, "sensors.phase": `${degrees}deg` });
    points.push({ x: degrees, y: theory(scenario).steps.at(-1)?.mse?.[0] ?? Number.NaN });
  }
  return { label: algorithm, colour, dash: "solid", points };
}

const noise = drawChart({
  name: "noise",
  title: "Three noises of the same variance",
  caption: "",
  x: "east, the real part (the clouds are set 8 apart)",
  y: "north, the imaginary part",
  scale: "plane",
  series: [
    await cloud("proper: U = 0", COLOURS.grey, -8, 0, "0deg"),
    await cloud("improper: U = 1.6", COLOURS.green, 0, 0.8, "0deg"),
    await cloud("improper: U = −1.6", COLOURS.blue, 8, 0.8, "180deg"),
  ],
});
const phase = drawChart({
  name: "phase",
  title: "The error against the phase of the sensors' noise",
  caption: "",
  x: "phase of the sensors' noise, in degrees",
  y: "MSE",
  scale: "errors",
  series: [await errorByPhase("d-ckf", COLOURS.vermilion), await errorByPhase("d-ackf", COLOURS.blue)],
});
for (const { name, svg } of [noise, phase]) writeFileSync(picture(name), svg);

const out = mkdtempSync(join(tmpdir(), "dackf-tutorial-"));
await launch(await loadScenario(boat, { faults: [{ at: 100, kill: 3, for: 100 }] }), { out, inProcess: true });
copyFileSync(join(out, "figures/network.svg"), picture("network"));
copyFileSync(join(out, "figures/error-over-time-1.svg"), picture("error"));
rmSync(out, { recursive: true });
