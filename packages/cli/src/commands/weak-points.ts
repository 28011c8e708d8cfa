import { type Effect, studyOf, type WeakPoints } from "@dackf/analysis";
import { InputError } from "@dackf/estimation";
import { figure, firstFew, plural } from "@dackf/formats";
import { rankWeakPoints } from "@dackf/library/weak-points";
import { withFilter } from "@dackf/library/with-filter";
import { lastPhaseOf, type Scenario } from "@dackf/protocol";
import { mseLabel } from "@dackf/web/labels";
import { loadAloud } from "../load.ts";
import type { OverrideFlags } from "../options.ts";
import { print, printJson, remark, table } from "../output/text.ts";
import { withProgress } from "../output/with-progress.ts";

export interface WeakPointFlags extends OverrideFlags {
  readonly component: number;
  readonly top: number;
  readonly threads?: number;
  readonly json?: boolean;
}

export async function weakPoints(file: string, flags: WeakPointFlags): Promise<void> {
  const study = studyOf(await loadAloud(file, flags));
  let { scenario } = study;
  const label = scenario.components.at(flags.component - 1);
  if (!label)
    throw new InputError(
      `--component ${flags.component}: the state has only ${plural(scenario.components.length, "component")}`,
    );
  if (scenario.filter.weights === "optimal") {
    remark("After any loss, optimal weights give way to nearest-neighbour ones, so these figures are for those.");
    scenario = withFilter(scenario, { weights: "nearest-neighbour" });
  }
  const found = await withProgress((onProgress) =>
    rankWeakPoints({ ...study, scenario }, flags.component - 1, { threads: flags.threads, onProgress }),
  );
  if (flags.json) printJson({ component: flags.component, ...found });
  else
    print(
      found.basis
        ? `${scenario.name}: the Cramér–Rao bound on the ${mseLabel(label)}, for any algorithm`
        : `${scenario.name}: steady-state ${mseLabel(label)}, under ${scenario.filter.algorithm}`,
      ...describe(found, flags.top),
      ...(found.basis ? ["", boundNote(scenario), ...(found.remarks ?? [])] : []),
      ...(scenario.note ? ["", scenario.note] : []),
    );
}

function boundNote({ filter }: Scenario): string {
  const hops = lastPhaseOf(filter) + 1;
  return (
    `Nonlinear sensors have no exact theory. Each node's figure is the bound on the readings that can have reached it, at ${plural(hops, "hop")} a step, ` +
    "as a mean over the last three quarters of the steps. An algorithm that passes on less loses more."
  );
}

function percent(share?: number): string {
  if (share === undefined) return "–";
  if (Math.abs(share) < 5e-4) return "+0.0%";
  return `${share < 0 ? "" : "+"}${share > 1e4 ? figure(100 * share) : (100 * share).toFixed(1)}%`;
}

function warnings({ mse, splitsGraph, blinded }: Effect): string {
  return [
    mse === undefined && "the error grows without bound",
    splitsGraph && "splits the graph",
    blinded.length > 0 && `${firstFew(blinded, 5)} cannot observe the state`,
  ]
    .filter(Boolean)
    .join("; ");
}

function ranking(title: string, effects: readonly Effect[], top: number): string[] {
  if (effects.length === 0) return [];
  const worstFirst = effects.toSorted(
    (a, b) => (b.worstNode?.mse ?? Number.MAX_VALUE) - (a.worstNode?.mse ?? Number.MAX_VALUE),
  )[0];
  const shown = effects.filter((effect, rank) => rank < top || effect === worstFirst || warnings(effect) !== "");
  const rows = shown.map((effect) => {
    const { ids, mse, added, worstNode } = effect;
    return [
      ids.join("–"),
      figure(mse),
      percent(added),
      figure(worstNode?.mse),
      percent(worstNode?.added),
      worstNode?.id ?? "",
      warnings(effect),
    ];
  });
  const rest = effects.length - shown.length;
  return [
    "",
    table([[title, "network", "added", "worst", "added", "at node", ""], ...rows], [0, 5, 6]),
    ...(rest > 0 ? [`… and ${rest} more. To see them, raise --top.`] : []),
  ];
}

function describe({ intact, nodes, links, newLinks, possibleNewLinks }: WeakPoints, top: number): string[] {
  const [best] = newLinks;
  const tried =
    newLinks.length < possibleNewLinks
      ? ` Only the ${newLinks.length} most promising of the ${possibleNewLinks} possible links were tried.`
      : "";
  const helps = best?.mse !== undefined && (best.added ?? -1) < -1e-6;
  const state = intact.worstNode
    ? `${figure(intact.mse)} for the network, and ${figure(intact.worstNode.mse)} at its worst node, ${intact.worstNode.id}`
    : "";
  return [
    `Intact: ${[state, warnings(intact)].filter(Boolean).join("; ")}`,
    ...([intact, ...nodes, ...links].some(({ unsettled }) => unsettled)
      ? ["Some errors were still changing at step 1000, and their figures are for that step."]
      : []),
    ...ranking("Without node", nodes, top),
    ...ranking("Without link", links, top),
    "",
    "Each row gives the error of the whole network and of its worst node, and how much the loss has added to each.",
    "What a node's loss adds is measured against what the other nodes had before.",
    helps
      ? `The new link that helps most is ${best.ids.join("–")}: ${figure(best.mse)} for the network${best.added === undefined ? ", whose error it makes bounded" : ` (${percent(best.added)}), and ${percent(best.worstNode?.added)} at its worst node`}.${tried}`
      : "No single new link would help.",
  ];
}
