import { connectedComponents, range } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { mean } from "../statistics.ts";
import type { Settling } from "../theory/steady-state.ts";
import { type Alteration, neighboursAfter } from "./alterations.ts";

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

export function effectDescriber(
  scenario: Scenario,
  intact: Settling,
  component: number,
  canObserve: (sensors: readonly number[]) => boolean,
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
    const [mse, earlierMse] = [now, earlier].map(mean);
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
