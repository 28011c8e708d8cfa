import type { Verdict } from "@dackf/analysis";
import { plural, shortNumber } from "@dackf/formats";
import {
  type Complaint,
  damageWarning,
  describeDiagnosis,
  describeForeignNodes,
  type StoredRun,
  type Survey,
} from "@dackf/runtime/folder";
import { innovationUnit } from "../error-meter.ts";
import type { Figure } from "../figures/figure.ts";
import { labelWithOptions, MOST_COMPONENTS_DRAWN, mseLabel, withDefences, withSquaredUnit } from "../figures/labels.ts";
import { drawNetwork, isDrawable } from "../figures/network.ts";
import type { WrittenTable } from "../grid/findings.ts";
import { gridOf } from "../grid/grid-of.ts";
import { standingNodes } from "../map/sightings.ts";
import { meanOf } from "../mean-of.ts";
import { sentences } from "../words.ts";
import type { ErrorProfile } from "./averages.ts";
import { bandFigures } from "./band-figure.ts";
import { bannerOf } from "./banner.ts";
import type { Expect } from "./expectation.ts";
import { gridReport } from "./grid-report.ts";
import { RunMap } from "./map-figures.ts";
import { asFigures, asParagraphs, type Block, section, writeReport } from "./page.ts";
import { innovationScatter, readingsAgainstEstimates } from "./reading-figures.ts";
import { digestRun, type FilterErrors, type RunDigest } from "./run-digest.ts";
import { errorByNode, errorOverTime, track } from "./run-figures.ts";
import { trafficSection } from "./traffic-section.ts";

const BASELINE_NOTES: Readonly<Record<string, string>> = {
  "central-ackf": "Under central-ackf, one filter gets every reading.",
  "local-ackf": "Under local-ackf, each node uses only its own readings.",
};

export interface RunReport {
  readonly path: string;
  readonly survey: Survey;
  readonly verdict?: Verdict;
  /** The verdict, or what stands in its place, in a sentence or two. */
  readonly conclusion: string;
  /** For a grid, how well each estimator did. */
  readonly estimators?: WrittenTable;
  /** What the diagnosis found wrong with the sensors or the model. */
  readonly complaints: readonly Complaint[];
}

/** Writes the report of a run, finished or not, into its folder. */
export async function writeRunReport(run: StoredRun, expect: Expect): Promise<RunReport> {
  const { scenario } = run;
  const { nodes, links, filter } = scenario;
  const grid = gridOf(scenario);
  const { survey, lead, blocks, ...findings } = await run.withSurvey(async (survey) => ({
    survey,
    ...(grid ? gridReport(run, survey, grid) : filterReport(run, await digestRun(run, survey, expect))),
  }));
  const extent = `${survey.steps === scenario.steps ? "" : `${survey.steps} of `}${plural(scenario.steps, "step")}`;
  const name = filter.shape ? labelWithOptions(filter) : `${filter.algorithm} with ${filter.weights} weights`;
  const path = writeReport(run.folder, {
    title: scenario.name,
    subtitle: `${withDefences(name, filter)}${scenario.assumed ? ", on an assumed model" : ""} · ${plural(nodes.length, "node")}, ${plural(links.length, "link")} · ${extent} · ${scenario.recorded ? "a recording" : `seed ${scenario.seed}`}`,
    blocks: [
      ...lead,
      ...asParagraphs([
        damageWarning(survey),
        run.summary()?.error,
        ...describeForeignNodes(run.foreignNodes()),
        scenario.note,
      ]),
      ...blocks,
    ],
  });
  return { path, survey, ...findings };
}

/** For any model but a grid's. The `lead` goes before the notes on the run, and the `blocks` after. */
function filterReport(run: StoredRun, digest: RunDigest) {
  const { scenario, verdict } = digest;
  const { steps } = scenario;
  const banner = bannerOf(digest, run.scenario.truthSize !== undefined);
  const complaints = describeDiagnosis(run, steps, digest.suspects.diagnosis);
  return {
    lead: [...complaints.map(({ headline, detail }) => ({ banner: headline, detail, tone: "bad" as const })), banner],
    blocks: steps > 0 ? body(digest) : [],
    verdict,
    complaints,
    conclusion: sentences(banner.banner, banner.detail, effectOfDefence(digest)),
  };
}

/** A sentence on the error with the defences reversed, if the run had a suspect sensor. */
function effectOfDefence({ scenario, own, reversed, suspects, trueComponents }: RunDigest): string | undefined {
  if (!reversed) return undefined;
  const { nodes, components } = scenario;
  const errorOf = ({ profiles: [{ byNode, overall }] }: FilterErrors) =>
    trueComponents === 0 ? meanOf(byNode.filter((_, node) => !suspects.suspects.includes(nodes[node].id))) : overall;
  const measure = trueComponents === 0 ? "mean square innovation of the other sensors" : `MSE of ${components[0].name}`;
  const [was, would] = [own, reversed].map(errorOf);
  if (Number.isNaN(was)) return undefined;
  return `The ${measure} is ${shortNumber(was)}, and ${reversed.reversal} it would have been ${shortNumber(would)}.`;
}

function suspectSection(digest: RunDigest): Block[] {
  const { suspects, events, isReal } = digest;
  if (suspects.traces.length === 0) return [];
  const lacking = !suspects.reversed && "To see what a defence would have done, name the run's plug-in with --plugin.";
  return [
    { heading: "Suspect sensors" },
    ...asParagraphs([effectOfDefence(digest), lacking]),
    ...suspects.traces.map((trace, at) => ({ figure: trace.figure(`suspect-${at + 1}`, events, isReal) })),
  ];
}

function readingSection(digest: RunDigest): Block[] {
  if (!digest.canMeasure) return [];
  return [
    { heading: "Readings and innovations" },
    { text: "An innovation is a reading less what its node's last estimate predicted." },
    ...asFigures([...readingsAgainstEstimates(digest), innovationScatter(digest)]),
  ];
}

/** What each of a filter's profiles measures. */
function measuresOf({ scenario, trueComponents }: RunDigest): string[] {
  if (trueComponents > 0) return scenario.components.slice(0, trueComponents).map(mseLabel);
  return [`mean square ${withSquaredUnit({ name: "innovation", unit: innovationUnit(scenario) })}`];
}

function errorTable(digest: RunDigest): Block {
  const { scenario, own, baselines, theory, trueComponents } = digest;
  const row = (name: string, profiles: readonly ErrorProfile[]) => [name, ...profiles.map(({ overall }) => overall)];
  const steps = scenario.recorded && trueComponents > 0 ? "steps with a truth" : "steps";
  const rows = [
    row(`This run (${own.algorithm})`, own.profiles),
    ...(theory ? [row("Theory", theory)] : []),
    ...baselines.map(({ algorithm, reversal, profiles }) =>
      row(reversal ? `This run ${reversal}` : algorithm, profiles),
    ),
  ];
  return { table: { columns: [`Over all nodes and ${steps}`, ...measuresOf(digest)], rows } };
}

function networkFigures(digest: RunDigest): Figure[] {
  const { scenario, own, trueComponents } = digest;
  if (!isDrawable(scenario)) return [];
  const caption = `A white node gave no ${trueComponents === 0 ? "reading" : "estimate"}.`;
  const graph = { nodes: standingNodes(scenario), links: scenario.links };
  const shading = { label: measuresOf(digest)[0], values: own.profiles[0].byNode };
  return [drawNetwork({ name: "network", title: "The network", caption }, graph, shading)];
}

function errorFigures(digest: RunDigest): Figure[] {
  const labels = measuresOf(digest).slice(0, MOST_COMPONENTS_DRAWN);
  return [...labels.map((label, component) => errorOverTime(digest, component, label)), errorByNode(digest, labels[0])];
}

function body(digest: RunDigest): Block[] {
  const { scenario, baselines, omissions } = digest;
  const hasTruth = digest.trueComponents > 0;
  const hasErrors = hasTruth || digest.canMeasure;
  const map = digest.isMapped ? new RunMap(digest) : undefined;
  return [
    ...(hasErrors ? [errorTable(digest)] : []),
    ...asParagraphs([
      sentences(
        hasTruth && "MSE is the mean square error.",
        ...baselines.map(({ algorithm, reversal }) => !reversal && BASELINE_NOTES[algorithm]),
      ),
      ...omissions,
      !isDrawable(scenario) && "The graph is too large to draw.",
    ]),
    ...(map ? section("Map", [...map.figures(), ...(map.isHuddled ? networkFigures(digest) : [])]) : []),
    ...suspectSection(digest),
    ...(hasTruth ? [{ heading: "Errors" }] : readingSection(digest)),
    ...asFigures([...(hasErrors ? errorFigures(digest) : []), ...bandFigures(digest)]),
    ...(map ? [] : section("Network and signal", [...networkFigures(digest), track(digest)])),
    ...(scenario.recorded && hasTruth ? readingSection(digest) : []),
    ...trafficSection(digest.traffic),
  ];
}
