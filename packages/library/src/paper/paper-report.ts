import { styleOf } from "@dackf/algorithms";
import { simulateInLockStep } from "@dackf/analysis";
import type { Scenario } from "@dackf/protocol";
import {
  type Block,
  COLOURS,
  drawChart,
  drawNetwork,
  type Figure,
  type Report,
  section,
  sweepFigure,
  transientFigure,
} from "@dackf/web";
import { withFilter } from "../with-filter.ts";
import { ASSUMPTIONS, type Claim } from "./claims.ts";
import type { Studies } from "./studies.ts";

const OUR_GRAPH = "This graph is ours, since the paper does not give its own.";
const PHASES = "The state noise has phase 0 and the sensors π, which is our choice.";
/** Launched at 10 m/s upward, it is back at the height that it left by about then. */
const FLIGHT_STEPS = 45;

function sampleTrack(scenario: Scenario): Figure {
  const runs = (["d-ckf", "d-ackf"] as const).map((algorithm) => ({
    algorithm,
    steps: [...simulateInLockStep({ ...withFilter(scenario, { algorithm }), steps: FLIGHT_STEPS })],
  }));
  const mean = (values: readonly number[]) => values.reduce((a, b) => a + b) / values.length;
  return drawChart({
    name: "projectile-track",
    title: "Figure 5: a sample flight",
    caption: `The estimates are averaged over all nodes. ${PHASES}`,
    x: "step, of 0.05 s",
    y: "vertical position (m)",
    series: [
      {
        label: "truth",
        colour: COLOURS.black,
        dash: "dashed",
        points: runs[0].steps.map(({ step, truth }) => ({ x: step, y: truth?.[1] ?? Number.NaN })),
      },
      ...runs.map(({ algorithm, steps }) => ({
        label: algorithm,
        ...styleOf(algorithm),
        points: steps.map(({ step, estimates }) => ({
          x: step,
          y: mean(estimates.map((estimate) => estimate?.[1] ?? Number.NaN)),
        })),
      })),
    ],
  });
}

function claimsTable(claims: readonly Claim[]): Block {
  return {
    table: {
      columns: ["Where", "Claim", "Result", "Evidence"],
      rows: claims.map(({ source, claim, holds, evidence }) => [source, claim, holds ? "holds" : "fails", evidence]),
      isBad: claims.map(({ holds }) => !holds),
    },
  };
}

export function paperReport({ state, sensors, projectile, phase }: Studies, claims: readonly Claim[]): Report {
  const [ar, flight] = [state[0].outcomes[0].scenario, projectile[0].scenario];
  const papers = claims.filter(({ isOurs }) => !isOurs);
  return {
    title: "Distributed Widely Linear Complex Kalman Filtering, reproduced",
    subtitle: `Dini, Kanna and Mandic (arXiv 1311.4369) · ${projectile[0].trials} trials`,
    blocks: [
      {
        banner: `${papers.filter(({ holds }) => holds).length} of the paper's ${papers.length} claims hold.`,
        tone: "neutral",
        detail: "The table at the end gives each, with its numbers. The figures are numbered as in the paper.",
      },
      { heading: "Our assumptions" },
      ...ASSUMPTIONS.map((text) => ({ text })),
      ...section("Filtering a second-order autoregressive process, AR(2)", [
        drawNetwork({ name: "ar2-network", title: "Figure 2: the network of 10 nodes", caption: OUR_GRAPH }, ar),
        sweepFigure(
          { name: "ar2-state-noise", title: "Figure 3a: noncircular state noise, with circular sensors" },
          "noncircularity η of the state noise",
          state,
        ),
        sweepFigure(
          { name: "ar2-sensor-noise", title: "Figure 3b: noncircular sensors, with circular state noise" },
          "noncircularity η of the sensors' noise",
          sensors,
        ),
      ]),
      ...section("Tracking a projectile", [
        drawNetwork(
          { name: "projectile-network", title: "Figure 4: the network of 20 nodes", caption: OUR_GRAPH },
          flight,
        ),
        sampleTrack(flight),
        transientFigure(
          { name: "projectile-transient", title: "Figure 6: the error over time", caption: PHASES },
          projectile,
        ),
        sweepFigure(
          {
            name: "projectile-phase",
            title: "Not in the paper: the phase decides what D-ACKF gains",
            caption: "The state noise has phase 0.",
          },
          "phase φ of the sensors' pseudovariance (degrees)",
          phase,
        ),
      ]),
      { heading: "The paper's claims" },
      claimsTable(papers),
      { heading: "Our variants of them" },
      { text: "The paper does not say these. They show where its claims stop holding, or what mends one." },
      claimsTable(claims.filter(({ isOurs }) => isOurs)),
    ],
  };
}
