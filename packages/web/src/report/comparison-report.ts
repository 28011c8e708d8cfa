import { isCentral } from "@dackf/algorithms";
import { hasKeptOne, hasLostAll, honestyWord, inLeagueOrder, type Score } from "@dackf/analysis";
import { range } from "@dackf/estimation";
import { plural, rounded, type Table } from "@dackf/formats";
import { BOUND_NOTE, LOST_NOTE, MOST_COMPONENTS_DRAWN, mseLabel, theoryHeading } from "../figures/labels.ts";
import { gridOf } from "../grid/grid-of.ts";
import { gridComparison } from "./grid-comparison.ts";
import { errorAgainstTraffic, errorOverTimePanels, sweepPanels } from "./league-figures.ts";
import { algorithmOf, type OutcomeGroup } from "./outcomes.ts";
import { asParagraphs, type Report, section } from "./page.ts";

type Groups = readonly OutcomeGroup<Score>[];

const LEAGUE_NOTE =
  "The MSE is the mean square error over live nodes in the last quarter of the steps, and ± is its standard error. " +
  "× central is the MSE over that of one filter that gets every reading. " +
  "The NEES (normalised estimation error squared) sets a filter's error against its own covariance: " +
  "it is 1 if that is honest, below 1 if it is cautious, and above if it is overconfident. " +
  "Numbers are those that a link carries one way in a step, without headers.";

const scoresOf = (groups: Groups) => groups.flatMap(({ outcomes }) => outcomes);

function leagueTable(groups: Groups, key?: string): Table {
  const scores = scoresOf(groups);
  const hasBound = scores.some(({ basis }) => basis);
  return {
    columns: [
      ...(key ? [key] : []),
      "algorithm",
      "MSE",
      "±",
      ...(hasBound ? [theoryHeading(scores), "lost"] : []),
      "× central",
      "NEES",
      "honesty",
      "numbers",
    ],
    rows: groups.flatMap(({ value, outcomes }) =>
      inLeagueOrder(outcomes).map((score) => [
        ...(key ? [String(value)] : []),
        algorithmOf(score),
        score.settled[0]?.mean,
        score.settled[0] && !hasKeptOne(score) ? rounded(score.settled[0].stderr, 2) : undefined,
        ...(hasBound ? [score.settledTheory?.[0], score.lost?.count] : []),
        score.ratio && rounded(score.ratio.mean, 4),
        score.nees && rounded(score.nees.mean, 3),
        honestyWord(score),
        isCentral(algorithmOf(score)) ? undefined : rounded(score.numbers, 3),
      ]),
    ),
  };
}

function settledTable(groups: Groups, key?: string): Table {
  return {
    columns: [...(key ? [key] : []), "algorithm", "component", "mse", "stderr", theoryHeading(scoresOf(groups))],
    rows: groups.flatMap(({ value, outcomes }) =>
      outcomes.flatMap((outcome) =>
        outcome.settled.map(({ mean, stderr }, c) => [
          ...(key ? [String(value)] : []),
          algorithmOf(outcome),
          outcome.scenario.components[c].name,
          mean,
          hasKeptOne(outcome) ? undefined : stderr,
          outcome.settledTheory?.[c],
        ]),
      ),
    ),
  };
}

export function comparisonReport(groups: Groups, key: string | undefined, remarks: readonly string[]): Report {
  const { scenario, trials } = groups[0].outcomes[0];
  const { name, nodes, steps, filter, note } = scenario;
  const shared = Math.min(
    MOST_COMPONENTS_DRAWN,
    ...groups.map(({ outcomes }) => outcomes[0].scenario.components.length),
  );
  const hasWeights = groups.some(({ outcomes }) => outcomes.some((outcome) => !outcome.scenario.filter.shape));
  const boundNotes = scoresOf(groups).some(({ basis }) => basis) ? [BOUND_NOTE, LOST_NOTE] : [];
  const grid = gridOf(scenario);
  const heading = {
    title: `${name}: a comparison`,
    subtitle: `${trials} trials on the same noise${hasWeights ? ` · ${filter.weights} weights` : ""} · ${plural(nodes.length, "node")} · ${plural(steps, "step")} · seed ${scenario.seed}`,
  };
  const notes = [...remarks, ...(note ? [note] : [])];
  if (grid) return { ...heading, blocks: gridComparison(groups, key, grid, notes) };
  return {
    ...heading,
    blocks: [
      { text: `Ranked by the ${mseLabel(scenario.components[0])}:` },
      { table: leagueTable(groups, key) },
      ...(scoresOf(groups).every(hasLostAll) ? [] : [{ figure: errorAgainstTraffic(groups, key) }]),
      ...asParagraphs([LEAGUE_NOTE, ...boundNotes, ...notes]),
      ...section(
        key ? `Errors against ${key}` : "Errors over time",
        range(shared).map((c) => (key ? sweepPanels(key, groups, c) : errorOverTimePanels(groups[0].outcomes, c))),
      ),
      { heading: "Settled errors" },
      { text: "A settled error is the mean over live nodes in the last quarter of the steps." },
      { table: settledTable(groups, key) },
    ],
  };
}
