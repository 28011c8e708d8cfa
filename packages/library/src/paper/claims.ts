import type { AlgorithmName } from "@dackf/algorithms";
import {
  ExactErrors,
  networkTheory,
  Prediction,
  ScriptedHistory,
  simulateInLockStep,
  type TheoryStep,
} from "@dackf/analysis";
import { jointNoise, neighbourhood, range } from "@dackf/estimation";
import { figure } from "@dackf/formats";
import { type FilterSettings, type Scenario, talkingNeighbours } from "@dackf/protocol";
import { withFilter } from "../with-filter.ts";
import { bundled, finalMse, outcomeOf, type Studies, type SweepPoint } from "./studies.ts";

export interface Claim {
  readonly source: string;
  readonly claim: string;
  readonly holds: boolean;
  readonly evidence: string;
  /** The paper does not say this. It is our own variant of a claim that it makes. */
  readonly isOurs?: true;
}

const SAME = 1e-9;
/** What we take "only marginally" to mean. */
const MARGINAL = 0.02;

export const ASSUMPTIONS = [
  "The paper's graphs and initial conditions are not available, so we use our own: we reproduce its claims, not its curves.",
  "The paper gives no pseudocovariances between sensors, and zero would make the noise impossible. We take the whole pseudocovariance to be U = η exp(jφ) R, where R is the covariance, η the noncircularity and φ the phase.",
  "The paper gives no phases. We take φ = 0, except for the projectile's sensors, which have φ = π.",
  "The paper's algorithms omit the projectile's gravity. We add it in the prediction.",
  "The mean square error (MSE) is that of the first component, averaged over nodes: at step 80 for AR(2), and at step 200 for the projectile.",
];

function claim(source: string, text: string, holds: boolean, evidence: string): Claim {
  return { source, claim: text, holds, evidence };
}

const ours = (variant: Claim): Claim => ({ ...variant, isOurs: true });

/** The largest difference between two filters' estimates, on the same readings. */
function gap(scenario: Scenario, a: Partial<FilterSettings>, b: Partial<FilterSettings>): number {
  const [first, second] = [a, b].map((filter) =>
    [...simulateInLockStep({ ...withFilter(scenario, filter), steps: 30 })].flatMap(({ estimates }) =>
      estimates.flatMap((estimate) => Array.from(estimate ?? [])),
    ),
  );
  return first.reduce((largest, value, at) => Math.max(largest, Math.abs(value - second[at])), 0);
}

function sameEstimates(source: string, text: string, difference: number, where = ""): Claim {
  return claim(source, text, difference < SAME, `${where}estimates differ by at most ${figure(difference, 2)}`);
}

async function equivalences(): Promise<Claim[]> {
  const circular = { "model.noise.noncircularity": 0 };
  const independent = { "sensors.common.R": 0 };
  const improper = await bundled("paper-ar2", { ...independent, "sensors.noncircularity": 0.5 });
  const widelyLinear = await bundled("widely-linear");
  const [augmented, strict] = (["d-ackf", "d-ckf"] as const).map(
    (algorithm) => networkTheory({ scenario: withFilter(widelyLinear, { algorithm }) }).at(-1)?.[0] ?? Number.NaN,
  );
  const against = (scenario: Scenario, a: AlgorithmName, b: AlgorithmName) =>
    gap(scenario, { algorithm: a }, { algorithm: b, arithmetic: "complex" });
  const improperStart = await bundled("paper-ar2", {
    ...circular,
    "model.initial.pseudocovariance": [
      [0.9, 0],
      [0, 0.9],
    ],
  });
  const plain = await bundled("paper-ar2", { ...circular, ...independent });
  return [
    claim(
      "Remark 1",
      "D-CKF is inadequate for widely linear models",
      strict > augmented,
      `MSE ${figure(strict)} against D-ACKF's ${figure(augmented)}, on widely-linear.yaml`,
    ),
    sameEstimates(
      "Remark 2",
      "With uncorrelated nodes, D-CKF is the diffusion Kalman filter",
      against(improper, "d-ckf", "diffusion-kf"),
    ),
    sameEstimates(
      "Remark 4",
      "D-ACKF is D-CKF if the conjugate terms A and B and the pseudocovariances P and U are zero",
      against(improperStart, "d-ackf", "d-ckf"),
      "with an improper start, ",
    ),
    ours(
      sameEstimates(
        "Remark 4",
        "D-ACKF is D-CKF if the initial and cross-pseudocovariances are zero too",
        against(await bundled("paper-ar2", circular), "d-ackf", "d-ckf"),
      ),
    ),
    sameEstimates(
      "Remark 5",
      "With uncorrelated nodes, the information form is D-ACKF",
      against(improper, "d-ackf", "d-ackf-information"),
    ),
    sameEstimates(
      "Duality",
      "The real dual filter gives D-ACKF's estimates",
      against(widelyLinear, "d-ackf", "d-ackf"),
    ),
    sameEstimates(
      "AR(2)",
      "With uncorrelated, circular noise, D-ACKF is the diffusion Kalman filter",
      against(plain, "d-ackf", "diffusion-kf"),
    ),
  ];
}

function analysis({ projectile }: Studies): Claim[] {
  const { scenario, meanError, trials } = outcomeOf(projectile, "d-ackf");
  const theory = new ExactErrors(scenario);
  const history = new ScriptedHistory({ scenario });
  const neighbours = talkingNeighbours(scenario);
  const total = (step: TheoryStep | undefined, node: number) =>
    step?.nodes[node]?.mse.reduce((a, b) => a + b) ?? Number.NaN;
  const shares: number[] = [];
  let largestMean = 0;
  for (const _ of range(scenario.steps)) {
    let local: TheoryStep | undefined;
    const diffused = theory.next(history.next(), (errors) => {
      local = errors;
    });
    shares.push(
      ...neighbours.map(
        (list, node) =>
          total(diffused, node) / Math.max(...neighbourhood(node, list).map((member) => total(local, member))),
      ),
    );
    largestMean = Math.max(largestMean, ...diffused.nodes.flatMap((node) => node?.meanError.map(Math.abs) ?? []));
  }
  const score = Math.max(...(meanError.at(-1) ?? []).map(({ mean, stderr }) => Math.abs(mean / stderr)));
  const steady = new Prediction({ scenario }).steadyState();
  const errors = steady.nodes.map((mse) => mse?.[0] ?? Number.NaN);
  const [best, worst] = [Math.min(...errors), Math.max(...errors)];
  const [least, most] = [Math.min(...shares), Math.max(...shares)];
  return [
    claim(
      "Remark 6",
      "D-ACKF is unbiased",
      largestMean < SAME && score < 4,
      `the exact mean error is ${figure(largestMean, 2)}, and that of ${trials} trials is within ${figure(score, 2)} standard errors of zero`,
    ),
    claim(
      "Remark 7",
      "The error covariance converges",
      steady.kind === "settled",
      `it is ${steady.kind} at step ${steady.step}, with a spectral radius of ${figure(steady.spectralRadius)}`,
    ),
    claim(
      "Assumption 1",
      "All nodes reach the same steady state",
      worst - best < SAME,
      `their MSEs run from ${figure(best)} to ${figure(worst)}`,
    ),
    ours(
      claim(
        "Remark 8",
        "A node's MSE equals its neighbourhood's worst before diffusion, as the remark's equals sign may suggest",
        1 - least < SAME,
        `it is as little as ${figure(least, 3)} times that`,
      ),
    ),
    claim(
      "Remark 8",
      "A node's MSE is at most its neighbourhood's worst before diffusion",
      most <= 1 + SAME,
      `it is at most ${figure(most, 3)} times that, over all nodes and steps`,
    ),
  ];
}

function autoregressive({ state, sensors }: Studies): Claim[] {
  const curve = (sweep: readonly SweepPoint[], algorithm: AlgorithmName) =>
    sweep.map(({ outcomes }) => finalMse(outcomes, algorithm));
  const ratios = (a: AlgorithmName, b: AlgorithmName, from = 0) =>
    [state, sensors].flatMap((sweep) =>
      curve(sweep, a)
        .map((mse, at) => mse / curve(sweep, b)[at])
        .slice(from),
    );
  const span = (values: readonly number[]) => `${figure(Math.min(...values))} to ${figure(Math.max(...values))}`;
  const allBelowOne = (source: string, text: string, values: readonly number[]) =>
    claim(
      source,
      text,
      values.every((ratio) => ratio < 1),
      `the ratio of their MSEs is ${span(values)}`,
    );
  const falls = (algorithm: AlgorithmName, name: string) => {
    const curves = [state, sensors].map((sweep) => curve(sweep, algorithm));
    const holds = curves.every((values) => values.slice(1).every((mse, at) => mse < values[at]));
    return claim(
      "AR(2)",
      `${name}'s MSE falls as either noise grows more noncircular`,
      holds,
      `it falls from ${figure(curves[0][0])} to ${figure(curves[0].at(-1))} with the state's noise, and to ${figure(curves[1].at(-1))} with the sensors'`,
    );
  };
  const strict = [state, sensors].flatMap((sweep) => curve(sweep, "d-ckf"));
  const behind = [...ratios("d-ckf", "central-ckf"), ...ratios("d-ackf", "central-ackf")];
  const { R } = jointNoise(state[0].outcomes[0].scenario.system, 1, { crossTerms: true });
  const variances = range(R.rows).map((node) => R.re[node * (R.cols + 1)]);
  return [
    claim(
      "Remark 9",
      "The nodes' noises are correlated, with different variances",
      R.re[1] > 0 && new Set(variances).size === R.rows,
      `variances of ${span(variances)}, and a covariance of ${R.re[1]}`,
    ),
    claim(
      "AR(2)",
      "With circular noise, D-ACKF and D-CKF do equally well",
      Math.abs(ratios("d-ackf", "d-ckf")[0] - 1) < SAME,
      `their MSEs are ${figure(curve(state, "d-ackf")[0], 5)} and ${figure(strict[0], 5)}`,
    ),
    allBelowOne(
      "Remark 3",
      "With noncircular noise, D-ACKF beats D-CKF on a strictly linear system",
      ratios("d-ackf", "d-ckf", 1),
    ),
    falls("d-ackf", "D-ACKF"),
    claim(
      "AR(2)",
      "D-CKF's MSE does not depend on noncircularity",
      Math.max(...strict) - Math.min(...strict) < SAME,
      `it runs from ${span(strict)}`,
    ),
    falls("central-ackf", "The central ACKF"),
    allBelowOne("AR(2)", "D-CKF and D-ACKF beat the diffusion Kalman filter", [
      ...ratios("d-ckf", "diffusion-kf"),
      ...ratios("d-ackf", "diffusion-kf"),
    ]),
    claim(
      "AR(2)",
      `D-CKF and D-ACKF are only marginally (${100 * MARGINAL}%) behind the central filters`,
      behind.every((ratio) => ratio >= 1 && ratio < 1 + MARGINAL),
      `the ratio of their MSEs is ${span(behind)}`,
    ),
  ];
}

function tracking({ projectile, phase }: Studies): Claim[] {
  const beats = (text: string, outcomes: Studies["projectile"], a: AlgorithmName, b: AlgorithmName) => {
    const [first, second] = [a, b].map((algorithm) => finalMse(outcomes, algorithm));
    return claim("Projectile", text, first < 0.999 * second, `MSE ${figure(first)} against ${figure(second)}`);
  };
  return [
    beats("D-ACKF beats D-CKF, if state and sensor noise have opposite phases", projectile, "d-ackf", "d-ckf"),
    ours(
      beats("D-ACKF beats D-CKF, if state and sensor noise have the same phase", phase[0].outcomes, "d-ackf", "d-ckf"),
    ),
    beats("The central ACKF beats D-ACKF", projectile, "central-ackf", "d-ackf"),
    beats("The central CKF beats D-CKF", projectile, "central-ckf", "d-ckf"),
  ];
}

/** Tests each claim of the paper's remarks and case studies. */
export async function testClaims(studies: Studies): Promise<Claim[]> {
  const claims = [...(await equivalences()), ...analysis(studies), ...autoregressive(studies), ...tracking(studies)];
  const order = (source: string) =>
    source.startsWith("Remark")
      ? Number(source.slice(7))
      : 10 + ["Duality", "Assumption 1", "AR(2)", "Projectile"].indexOf(source);
  return claims.sort((a, b) => order(a.source) - order(b.source));
}
