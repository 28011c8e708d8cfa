import { Innovations } from "@dackf/analysis";
import { range, sensorSize } from "@dackf/estimation";
import { believedSystem } from "@dackf/protocol";
import { innovationScale, innovationUnit } from "../error-meter.ts";
import { drawChart } from "../figures/chart.ts";
import type { Figure } from "../figures/figure.ts";
import { withUnit } from "../figures/labels.ts";
import { COLOURS } from "../figures/palette.ts";
import { sensorName } from "../words.ts";
import type { RunDigest } from "./run-digest.ts";
import { rankedNodes, windowOf } from "./run-figures.ts";

const MOST_SCATTERED = 1500;
const READING_UNITS = new Map([
  ["bearing", "rad"],
  ["signal-strength", "dB"],
]);

/** For the node with the middling innovations: its readings, and those that its estimates imply. */
export function readingsAgainstEstimates(digest: RunDigest): Figure[] {
  const { lastSteps, scenario } = digest;
  const ranked = rankedNodes(digest).filter((each) => sensorSize(scenario.system, each) > 0);
  const node = ranked[ranked.length >> 1] ?? 0;
  const model = new Innovations(believedSystem(scenario));
  const implied = lastSteps.map(
    ({ step, estimates }) => estimates[node] && model.readingOf(step, node, estimates[node]),
  );
  const subject = `node ${scenario.nodes[node].id}${sensorSize(scenario.system, node) > 1 ? ", component 1" : ""}`;
  const type = scenario.system.sensors[node][0].value.nonlinear?.type;
  const isReal = digest.isReal || type !== undefined;
  const unit = !type || type === "range" ? scenario.components[0].unit : READING_UNITS.get(type);
  const formula = type ? "" : `, as H x${isReal ? "" : " + B x*"} + offset`;
  return (isReal ? ["real"] : ["real", "imaginary"]).map((part, at) =>
    drawChart({
      name: `readings-${part}`,
      title: `Readings against estimates: ${subject}${isReal ? "" : `, ${part} part`}`,
      caption: `The line is the reading that the node's estimate implies${formula}${windowOf(digest)}.`,
      x: "step",
      y: `${isReal ? "" : `${part} part of the `}${withUnit({ name: type ? sensorName(type) : "reading", unit })}`,
      series: [
        {
          label: "reading",
          colour: COLOURS.vermilion,
          symbol: "circle",
          points: lastSteps.map(({ step, readings }) => ({ x: step, y: readings[model.offsets[node] + at] })),
        },
        {
          label: "estimate",
          colour: COLOURS.blue,
          dash: "solid",
          points: lastSteps.map(({ step }, place) => ({ x: step, y: implied[place]?.[at] ?? Number.NaN })),
        },
      ],
    }),
  );
}

export function innovationScatter(digest: RunDigest): Figure {
  const { scenario } = digest;
  const predictor = new Innovations(believedSystem(scenario));
  const scaleOf = innovationScale(scenario);
  const isReal = digest.isReal || digest.isMapped;
  const owners = scenario.nodes.flatMap((_, node) => range(sensorSize(scenario.system, node)).map(() => node));
  const all = digest.lastSteps
    .flatMap((stored) => {
      const row = predictor.next(stored);
      return owners.map((node, at) =>
        isReal
          ? { x: stored.step, y: row[2 * at] / Math.sqrt(scaleOf(node, stored.step)) }
          : { x: row[2 * at], y: row[2 * at + 1] },
      );
    })
    .filter(({ y }) => !Number.isNaN(y));
  const stride = all.length / Math.min(all.length, MOST_SCATTERED);
  const unit = innovationUnit(scenario);
  return drawChart({
    name: "innovations",
    ...(isReal
      ? {
          title: "Innovations at each step",
          caption: `This is a sample from all nodes${windowOf(digest)}. A band that is off zero is biased, and one with a pattern shows what the model misses.`,
          x: "step",
          y: withUnit({ name: "innovation", unit }),
        }
      : {
          title: "Innovations in the complex plane",
          caption: `This is a sample from all nodes${windowOf(digest)}. A cloud that is not round is improper, and one that is off centre is biased.`,
          x: withUnit({ name: "real part", unit }),
          y: withUnit({ name: "imaginary part", unit }),
          scale: "plane",
        }),
    series: [
      {
        label: "reading − prediction",
        colour: COLOURS.blue,
        symbol: "circle",
        isFaint: true,
        points: range(Math.min(all.length, MOST_SCATTERED)).map((at) => all[Math.floor(at * stride)]),
      },
    ],
  });
}
