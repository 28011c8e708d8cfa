import { hasNonlinearSensors, hopsFrom, InputError, type Link, neighbourLists, range } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { whyNotLinear } from "../linear/guard.ts";
import { obstacleToTheory, theoryStepWork } from "../theory/predict.ts";
import type { Settling } from "../theory/steady-state.ts";
import { type Alteration, lossesOf } from "./alterations.ts";
import { type Effect, effectDescriber } from "./effects.ts";
import { observabilityTest } from "./observability.ts";

const USUAL_STEPS = 150;
const MOST_WORK = 1e12;
const MOST_WORK_ON_NEW_LINKS = 1e11;

export interface WeakPoints {
  readonly intact: Effect;
  /** The costliest loss first. */
  readonly nodes: readonly Effect[];
  readonly links: readonly Effect[];
  /** The most helpful first. */
  readonly newLinks: readonly Effect[];
  /** How many pairs of nodes have no link. If there are too many, only the likeliest are tried. */
  readonly possibleNewLinks: number;
}

/**
 * Ranks nodes and links by what their loss adds to one component's steady MSE. The file's own faults are left out.
 * `settleAll` maps `settleAltered` over a list, on as many threads as it likes.
 */
export async function findWeakPoints(
  scenario: Scenario,
  component: number,
  settleAll: Judge["settleAll"],
): Promise<WeakPoints> {
  const notLinear = whyNotLinear(scenario);
  if (notLinear) throw new InputError(`${notLinear}. Script the losses that matter, and use \`dackf compare\``);
  const fits = !obstacleToTheory({ ...scenario, faults: [], steps: 1 });
  const work = fits ? USUAL_STEPS * theoryStepWork(scenario) : Number.POSITIVE_INFINITY;
  refuseIfTooMany(scenario, work);
  return rankAlterations(scenario, component, { work, settleAll, canObserve: observabilityTest(scenario) });
}

/** `work` is that of one alteration. */
export function refuseIfTooMany(scenario: Scenario, work: number): void {
  const { nodes, links, system, steps } = scenario;
  if (work * lossesOf(scenario).length <= MOST_WORK) return;
  const [length, advice] = hasNonlinearSensors(system)
    ? [` over ${steps} steps`, "Use fewer --steps, or script"]
    : ["", "Script"];
  throw new InputError(
    `${nodes.length} nodes and ${links.length} links are too many to try every loss${length}. ${advice} the losses that matter, and use \`dackf compare\``,
  );
}

/** A way to judge a network. */
interface Judge {
  /** Of one alteration. */
  readonly work: number;
  settleAll(alterations: readonly Alteration[]): Promise<readonly Settling[]>;
  canObserve(sensors: readonly number[]): boolean;
}

export async function rankAlterations(
  scenario: Scenario,
  component: number,
  { work, settleAll, canObserve }: Judge,
): Promise<WeakPoints> {
  const [intact] = await settleAll([{ kind: "none" }]);
  const candidates = likeliestNewLinks(scenario, intact, component);
  const additions = candidates
    .slice(0, Math.ceil(MOST_WORK_ON_NEW_LINKS / work))
    .map((link) => ({ kind: "new-link", link }) as const);
  const alterations = [...lossesOf(scenario), ...additions];
  const results = await settleAll(alterations);

  const describe = effectDescriber(scenario, intact, component, canObserve);
  const ranked = (kind: Alteration["kind"], sign: number) => {
    const rank = ({ added, mse }: Effect) => added ?? mse ?? Number.MAX_VALUE;
    return alterations
      .flatMap((one, at) => (one.kind === kind ? [describe(one, results[at])] : []))
      .sort((a, b) => sign * (rank(b) - rank(a)));
  };
  return {
    intact: describe({ kind: "none" }, intact),
    nodes: ranked("node", 1),
    links: ranked("link", 1),
    newLinks: ranked("new-link", -1),
    possibleNewLinks: candidates.length,
  };
}

/** Every missing link, starting with those that join a poor node to a distant one. */
function likeliestNewLinks({ nodes, links }: Scenario, intact: Settling, component: number): Link[] {
  const neighbours = neighbourLists(nodes.length, links);
  const error = (node: number) => intact.nodes[node]?.[component] ?? 1;
  const scored = range(nodes.length).flatMap((b) => {
    const hops = hopsFrom(b, neighbours);
    return range(b)
      .filter((a) => hops[a] !== 1)
      .map((a) => ({
        link: [a, b] as const,
        promise: Math.max(error(a), error(b)) ** 2 * Math.log(hops[a] < 0 ? nodes.length : hops[a]),
      }));
  });
  return scored.sort((a, b) => b.promise - a.promise).map(({ link }) => link);
}
