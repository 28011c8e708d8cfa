// What a run's report leads with: its verdict, or what stands in its place.
import { whyNoTheory, whyNotLinear } from "@dackf/analysis";
import { shortNumber } from "@dackf/formats";
import { isLie } from "@dackf/protocol";
import { describeJudged } from "../figures/labels.ts";
import type { Block } from "./page.ts";
import type { RunDigest } from "./run-digest.ts";

type Banner = Extract<Block, { banner: string }>;

const noVerdict = (detail: string): Banner => ({ banner: "There is no verdict.", tone: "neutral", detail });

/** `hasGroundTruth` if a recording has one, though the run may have ended before it began. */
export function bannerOf(digest: RunDigest, hasGroundTruth: boolean): Banner {
  const { steps, recorded } = digest.scenario;
  if (steps === 0) return { banner: "No step finished.", tone: "neutral", detail: "There is nothing to show." };
  return recorded || digest.isMapped ? errorBanner(digest, hasGroundTruth) : theoryBanner(digest);
}

/** For a run that gets no verdict: a recording need not follow the model, and nonlinear sensors have no exact theory. */
function errorBanner(
  { scenario, own, trueComponents, judgedSteps, isMapped }: RunDigest,
  hasGroundTruth: boolean,
): Banner {
  const size = Math.sqrt(own.profiles[0].overall);
  if (trueComponents > 0) {
    const [{ name, unit }] = scenario.components;
    return {
      banner: Number.isNaN(size)
        ? "No node gave an estimate at a step with a truth."
        : `The root mean square error of ${name} is ${shortNumber(size)}${unit ? ` ${unit}` : ""}.`,
      tone: "neutral",
      detail: scenario.recorded
        ? describeJudged(judgedSteps, scenario.steps)
        : "Nonlinear sensors have no exact theory to judge that by: use `dackf compare`.",
    };
  }
  return {
    banner: hasGroundTruth
      ? describeJudged(0, scenario.steps)
      : "A recording has no truth, so there is no error to judge.",
    tone: "neutral",
    detail: Number.isNaN(size)
      ? ""
      : `A node's prediction of its next reading is off by ${shortNumber(size)}${isMapped ? " standard deviations of its sensor's noise" : ""}, as a root mean square.`,
  };
}

function theoryBanner({ scenario, verdict, own, theory }: RunDigest): Banner {
  if (!verdict && theory) {
    const ratio = own.profiles[0].overall / theory[0].overall;
    const why = whyNotLinear(scenario)
      ? "Only the paper's algorithms get a verdict on whether that is chance"
      : "A verdict would take too long at this size";
    const measured = `The MSE of ${scenario.components[0].name} is ${shortNumber(ratio)} times the theory's.`;
    return {
      banner: Number.isFinite(ratio) ? measured : "There is no verdict.",
      tone: "neutral",
      detail: `${why}. To measure the error over many runs, use \`dackf compare\`.`,
    };
  }
  if (!verdict) {
    const why = whyNoTheory(scenario) ?? "the theory would take too long at this size";
    return noVerdict(`${why[0].toUpperCase()}${why.slice(1)}.`);
  }
  const { outcome, ratio, range, level, caveat } = verdict;
  if (caveat === "no-error") return noVerdict("The theory expects no error at all, so only rounding is left to judge.");
  if (Number.isNaN(ratio + range[0] + range[1])) return noVerdict("The errors are too large to add up.");
  const measured = `At the average step, the squared errors are ${shortNumber(ratio)} times the theory's`;
  if (outcome === "cannot-tell") {
    return {
      banner: "Too few steps to tell whether the errors fit the theory.",
      tone: "neutral",
      detail: `${measured}, but they are too correlated in time to judge by. Run more steps.`,
    };
  }
  const detail = `${measured}; ${100 * level}% of correct runs have ${shortNumber(range[0])} to ${shortNumber(range[1])}.`;
  if (outcome === "fits") return { banner: "The errors fit the theory.", tone: "good", detail };
  const hasBadSensor = scenario.faults.some(isLie);
  let cause = "If it is close, it may be chance: try another seed.";
  if (hasBadSensor && outcome === "too-large")
    cause = "A sensor was biased, stuck or spiking, and the theory is that of sound ones.";
  if (caveat === "rounding")
    cause = "The state grew so large that rounding it to 16 digits exceeds the filter's error.";
  return {
    banner: `The errors do not fit the theory: they are too ${outcome === "too-large" ? "large" : "small"}.`,
    tone: "bad",
    detail: `${detail} ${cause}`,
  };
}
