import { frozenAt, type Link, neighbourLists } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { ScriptedHistory } from "../history.ts";
import { ExactErrors } from "../theory/exact-errors.ts";
import { type Settling, settle } from "../theory/steady-state.ts";

export type Alteration =
  | { readonly kind: "none" }
  | { readonly kind: "node"; readonly node: number }
  | { readonly kind: "link" | "new-link"; readonly link: Link };

const MOST_STEPS = 1000;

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

export function lossesOf({ nodes, links }: Scenario): Alteration[] {
  return [
    ...(nodes.length > 1 ? nodes : []).map((_, node) => ({ kind: "node", node }) as const),
    ...links.map((link) => ({ kind: "link", link }) as const),
  ];
}

/** A lost node is left with no links. */
export function neighboursAfter({ nodes, links }: Scenario, alteration: Alteration): number[][] {
  const lost = alteration.kind === "node" ? alteration.node : -1;
  const kept = links.filter(
    (link) => !link.includes(lost) && !(alteration.kind === "link" && link === alteration.link),
  );
  return neighbourLists(nodes.length, alteration.kind === "new-link" ? [...kept, alteration.link] : kept);
}
