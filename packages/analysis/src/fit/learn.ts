// Plain expectation-maximisation creeps, and looks converged long before it is. Varadhan and Roland's
// squared extrapolation (SQUAREM, 2008) leaps along the path that two iterations show.
import { type Constraints, iterate } from "./expectation-maximisation.ts";
import type { Mat } from "./small-matrix.ts";
import type { Sample, StateSpace } from "./state-space.ts";

export const MOST_ITERATIONS = 500;
/** In the log-likelihood of all samples, where a parameter that is one standard error off costs 0.5. */
const NEGLIGIBLE_GAIN = 0.005;
const PARAMETERS = ["lags", "input", "Q", "H", "offset", "R"] as const;

type Path = readonly [StateSpace, StateSpace, StateSpace];

function differences([first, second, third]: Path, name: (typeof PARAMETERS)[number]): { pace: Mat; bend: Mat } {
  const pace = second[name].minus(first[name]);
  return { pace, bend: third[name].minus(second[name]).minus(pace) };
}

/** How many iterations' worth the path has left, if it goes on slowing as it does. */
function reachOf(path: Path): number {
  const squares = (part: "pace" | "bend") =>
    PARAMETERS.flatMap((name) => [...differences(path, name)[part].data]).reduce((sum, value) => sum + value ** 2, 0);
  return Math.sqrt(squares("pace") / squares("bend")) || 1;
}

function extrapolate(path: Path, reach: number): StateSpace {
  const entries = PARAMETERS.map((name) => {
    const { pace, bend } = differences(path, name);
    return [name, path[0][name].plus(pace, 2 * reach).plus(bend, reach ** 2)];
  });
  return { ...path[0], ...Object.fromEntries(entries) };
}

/** Improves a starting model until it stops gaining. */
export function learn(
  start: StateSpace,
  samples: readonly Sample[],
  constraints: Constraints,
): { model: StateSpace; iterations: number } {
  let iterations = 0;
  const visit = (model: StateSpace) => {
    iterations++;
    return { model, ...iterate(model, samples, constraints) };
  };
  // The start may break the constraints, so its likelihood is none to beat.
  let best = visit(visit(start).improved);
  let longestReach = 4;
  while (iterations < MOST_ITERATIONS) {
    let next = visit(best.improved);
    const path: Path = [best.model, next.model, next.improved];
    const reach = Math.max(1, Math.min(reachOf(path), longestReach));
    const leap = extrapolate(path, reach);
    const landing = leap.Q.isPositiveDefinite() && leap.R.isPositiveDefinite() && visit(visit(leap).improved);
    const hasLanded = landing && landing.logLikelihood >= next.logLikelihood;
    if (hasLanded) next = landing;
    const wasHeldBack = hasLanded && reach === longestReach;
    if (wasHeldBack) longestReach *= 4;
    else if (!hasLanded) longestReach = Math.max(1, reach / 4);

    const gain = next.logLikelihood - best.logLikelihood;
    if (gain > 0) best = next;
    if (!(gain > (wasHeldBack ? 0 : NEGLIGIBLE_GAIN))) break;
  }
  return { model: best.model, iterations };
}
