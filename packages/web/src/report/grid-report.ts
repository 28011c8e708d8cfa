import { endingAt } from "@dackf/protocol";
import type { StoredRun, Survey } from "@dackf/runtime";
import { rivalsOf } from "../grid/estimators.ts";
import { findingsOf } from "../grid/findings.ts";
import { GridDigest } from "../grid/grid-digest.ts";
import type { Grid } from "../grid/grid-of.ts";
import { sentences } from "../words.ts";
import { frequencyByNode, frequencyCloseUp, frequencyOverTime, gridNetwork } from "./frequency-figures.ts";
import { asParagraphs, type Block, section } from "./page.ts";
import { TrafficDigest } from "./traffic-digest.ts";
import { trafficSection } from "./traffic-section.ts";
import { voltageFigures } from "./voltage-figures.ts";

/** In multiplications: a few seconds' worth for each estimator. */
const MOST_REPLAY_WORK = 1e10;

/** The `lead` goes before the notes on the run, and the `blocks` after. */
export function gridReport(run: StoredRun, survey: Survey, grid: Grid) {
  const traffic = new TrafficDigest(endingAt(run.scenario, survey.steps));
  const digest = new GridDigest(run, survey, grid, {
    rivals: rivalsOf(run.scenario),
    mostWork: MOST_REPLAY_WORK,
    onStep: (stored) => traffic.add(stored),
  });
  const { headline, detail, table } = findingsOf(digest);
  const { scores, omissions } = digest;
  const notes = sentences(
    scores.length > 1 &&
      "The other estimators were replayed on the same readings and failures, with their default options.",
    ...omissions,
  );
  const lead: Block[] = [
    { banner: headline, detail, tone: "neutral" },
    ...(table ? [{ table }] : []),
    ...asParagraphs([notes]),
  ];
  const blocks: Block[] = [
    ...section("Voltages", voltageFigures(digest)),
    ...section("Frequency", table ? [...frequencyCloseUp(digest), frequencyOverTime(digest, traffic.events)] : []),
    ...section(
      "Nodes",
      table && run.scenario.nodes.length > 1 ? [frequencyByNode(digest), ...gridNetwork(digest)] : [],
    ),
    ...(survey.steps > 0 ? trafficSection(traffic, "Failure") : []),
    { text: "Bad sensors are not looked for under a three-phase model, since the nodes' voltages differ by nature." },
  ];
  return { lead, blocks, complaints: [], estimators: table, conclusion: sentences(headline, detail, ...omissions) };
}
