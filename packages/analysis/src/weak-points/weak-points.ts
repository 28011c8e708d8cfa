import {
  connectedComponents,
  frozenAt,
  hasNonlinearSensors,
  hopsFrom,
  InputError,
  type Link,
  neighbourLists,
  range,
} from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { ScriptedHistory } from "../history.ts";
import { whyNotLinear } from "../linear/guard.ts";
import { ExactErrors } from "../theory/exact-errors.ts";
import { obstacleToTheory, theoryStepWork } from "../theory/predict.ts";
import { type Settling, settle } from "../theory/steady-state.ts";
import { observabilityTest } from "./observability.ts";

export type Alteration =
  | { readonly kind: "none" }
  | { readonly kind: "node"; readonly node: number }
  | { readonly kind: "link" | "new-link"; readonly link: Link };

const MOST_STEPS = 1000;
const USUAL_STEPS = 150;
const MOST_WORK = 1e12;
const MOST_WORK_ON_NEW_LINKS = 1e11;

/** The steady errors of the network, intact but for one alteration. */
export function settleAltered(scenario: Scenario, alteration: Alteration): Settling {
  const altered: Scenario = {
    ...scenario,
    system: frozenAt(scenario.system, scenario.steps),
    assumed: scenario.assumed && frozenAt(scenario.assumed, scenario.steps),
    links: alteration.kind === "new-link" ? [...scenario.links, alteration.link] : scenario.links,
    faults:
      alteration.kind === "node"
        ? [{ at: 1, kind: "kill", node: alteration.node }]
        : alteration.kind === "link"
          ? [{ at: 1, kind: "cut", link: alteration.link, oneWay: false }]
          : [],
  };
  const history = new ScriptedHistory({ scenario: altered });
  return settle(new ExactErrors(altered), () => history.next(), {
    isRandom: false,
    mostSteps: MOST_STEPS,
    tolerance: 1e-6,
  });
}

export interface Effect {
  /** The ids of the node, or of the link's ends. */
  readonly ids: readonly string[];
  /** The steady MSE, averaged over the nodes that are left. Absent if it grows without bound. */
  readonly mse?: number;
  /** Its rise, as a share of what those same nodes had before. */
  readonly added?: number;
  readonly worstNode?: { readonly id: string; readonly mse: number; readonly added?: number };
  /** The errors were still changing after a thousand steps, so the figures are for that step. */
  readonly unsettled?: true;
  readonly splitsGraph: boolean;
  /** Nodes whose own neighbourhood can no longer observe the state, so that they lean on diffusion. */
  readonly blinded: readonly string[];
}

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

function lossesOf({ nodes, links }: Scenario): Alteration[] {
  return [
    ...(nodes.length > 1 ? nodes : []).map((_, node) => ({ kind: "node", node }) as const),
    ...links.map((link) => ({ kind: "link", link }) as const),
  ];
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

/** A lost node is left with no links. */
export function neighboursAfter({ nodes, links }: Scenario, alteration: Alteration): number[][] {
  const lost = alteration.kind === "node" ? alteration.node : -1;
  const kept = links.filter(
    (link) => !link.includes(lost) && !(alteration.kind === "link" && link === alteration.link),
  );
  return neighbourLists(nodes.length, alteration.kind === "new-link" ? [...kept, alteration.link] : kept);
}

function effectDescriber(
  scenario: Scenario,
  intact: Settling,
  component: number,
  canObserve: Judge["canObserve"],
): (alteration: Alteration, result: Settling) => Effect {
  const ids = scenario.nodes.map(({ id }) => id);
  const survey = (alteration: Alteration) => {
    const lost = alteration.kind === "node" ? alteration.node : -1;
    const neighbours = neighboursAfter(scenario, alteration);
    const alive = range(ids.length).filter((node) => node !== lost);
    return {
      alive,
      parts: connectedComponents(neighbours).length - Number(lost >= 0),
      blind: alive.filter((node) => !canObserve([node, ...neighbours[node]])),
    };
  };
  const before = survey({ kind: "none" });
  const rise = (now: number, earlier: number) => (earlier > 0 ? now / earlier - 1 : now > 0 ? Number.MAX_VALUE : 0);

  return (alteration, result) => {
    const { alive, parts, blind } = survey(alteration);
    const [now, earlier] = [result, intact].map(({ nodes }) =>
      alive.map((node) => nodes[node]?.[component] ?? Number.NaN),
    );
    const [mse, earlierMse] = [now, earlier].map(
      (errors) => errors.reduce((total, error) => total + error, 0) / errors.length,
    );
    const worst = Math.max(...now);
    const subjects = alteration.kind === "none" ? [] : alteration.kind === "node" ? [alteration.node] : alteration.link;
    const hasBaseline = !Number.isNaN(earlierMse);
    return {
      ids: subjects.map((node) => ids[node]),
      ...(!Number.isNaN(mse) && {
        mse,
        added: hasBaseline ? rise(mse, earlierMse) : undefined,
        worstNode: {
          id: ids[alive[now.indexOf(worst)]],
          mse: worst,
          added: hasBaseline ? rise(worst, Math.max(...earlier)) : undefined,
        },
      }),
      ...(result.kind === "unsettled" && { unsettled: true }),
      splitsGraph: parts > before.parts,
      blinded: blind
        .filter((node) => alteration.kind === "none" || !before.blind.includes(node))
        .map((node) => ids[node]),
    };
  };
}
