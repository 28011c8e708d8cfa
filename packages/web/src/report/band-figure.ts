import { isLie } from "@dackf/protocol";
import { drawChart } from "../figures/chart.ts";
import type { Figure } from "../figures/figure.ts";
import { withUnit } from "../figures/labels.ts";
import { COLOURS } from "../figures/palette.ts";
import { sentences } from "../words.ts";
import type { RunDigest } from "./run-digest.ts";
import { rankedNodes } from "./run-figures.ts";

/** A band of so many deviations each way holds a Gaussian error 95% of the time. */
const DEVIATIONS = 1.96;
const MOST_STEPS = 200;
/** A band that is a smaller share of the signal's range is thinner than its line. */
const THINNEST = 0.03;
/** A band of more than this many times its usual width, as after a vague start, would flatten the rest. */
const WIDEST = 20;
const TRUTH = { label: "truth", colour: COLOURS.black, dash: "solid", isFaint: true } as const;

/** One node's estimate of the first component with its 95% band, for each real part. */
export function bandFigures(digest: RunDigest): Figure[] {
  const { scenario, basis, isReal } = digest;
  const hasTruth = digest.trueComponents > 0;
  const ranked = rankedNodes(digest);
  const node = ranked[ranked.length >> 1];
  if (!basis || node === undefined) return [];
  const steps = digest.lastSteps.slice(-MOST_STEPS);
  const [component] = scenario.components;
  return (isReal ? [""] : ["real", "imaginary"]).flatMap((part, at) => {
    const samples = steps.map(({ step, truth, estimates, variances }) => ({
      step,
      truth: truth?.[at] ?? Number.NaN,
      estimate: estimates[node]?.[at] ?? Number.NaN,
      deviation: Math.sqrt(variances?.[node]?.[at] ?? Number.NaN),
    }));
    const live = samples.filter(({ estimate, deviation }) => Number.isFinite(estimate + deviation));
    if (live.length === 0) return [];
    const estimates = live.map(({ estimate }) => estimate);
    const usual = live.map(({ deviation }) => deviation).sort((a, b) => a - b)[live.length >> 1];
    const isDrawn = (deviation: number) => !(deviation > WIDEST * usual && usual > 0);
    const judged = live.filter(({ truth }) => !Number.isNaN(truth));
    const isRelative = hasTruth && DEVIATIONS * usual < THINNEST * (Math.max(...estimates) - Math.min(...estimates));
    const held = judged.filter(
      ({ truth, estimate, deviation }) => Math.abs(truth - estimate) <= DEVIATIONS * deviation,
    );
    const partName = digest.isMapped ? "xy"[at] : part && `${part} part`;
    const subject = `${partName && `${partName} of `}${withUnit(component)}`;
    return drawChart({
      name: `band${part && `-${part}`}`,
      title: `The 95% band of node ${scenario.nodes[node].id}: ${component.name}${partName && `, ${partName}`}`,
      caption: sentences(
        describeBasis(digest),
        hasTruth && `It holds the truth in ${held.length} of these ${judged.length} steps.`,
        !live.every(({ deviation }) => isDrawn(deviation)) && "It is left out where it is far wider than usual.",
        isRelative && "The truth is subtracted, since the band is too thin to see beside the signal.",
      ),
      x: "step",
      y: isRelative ? `${subject}, less the truth` : subject,
      errorName: `deviation (${basis})`,
      events: digest.events.filter(({ step }) => step >= steps[0].step),
      series: [
        {
          label: `estimate, with its ${basis} band`,
          colour: COLOURS.blue,
          dash: "solid",
          band: DEVIATIONS,
          points: samples.map(({ step, truth, estimate, deviation }) => ({
            x: step,
            y: estimate - (isRelative ? truth : 0),
            error: isDrawn(deviation) ? deviation : Number.NaN,
          })),
        },
        ...(hasTruth
          ? [{ ...TRUTH, points: samples.map(({ step, truth }) => ({ x: step, y: isRelative ? 0 : truth })) }]
          : []),
      ],
    });
  });
}

function describeBasis({ basis, scenario: { recorded, faults, filter } }: RunDigest): string {
  if (basis === "claimed")
    return `The band is only what the covariance of ${filter.algorithm} claims, and its error may be larger or smaller.`;
  if (recorded) return "The band is from the exact theory, and holds if the readings follow the model.";
  const hasBadSensor = faults.some(isLie);
  return `The band is from the exact theory${hasBadSensor ? " of sound sensors, though a sensor in this run was faulty" : ""}.`;
}
