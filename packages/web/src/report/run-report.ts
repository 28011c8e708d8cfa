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
import { labelWithOptions, MOST_COMPONENTS_DRAWN, mseLabel, withDefences, withSquaredUnit } from "../figures/labels.ts";
import { drawNetwork, MOST_DRAWN } from "../figures/network.ts";
import type { WrittenTable } from "../grid/findings.ts";
import { gridOf } from "../grid/grid-of.ts";
import { standingNodes } from "../map/sightings.ts";
import { meanOf } from "../mean-of.ts";
import type { ErrorProfile } from "./averages.ts";
import { bandFigures } from "./band-figure.ts";
import { bannerOf } from "./banner.ts";
import type { Expect } from "./expectation.ts";
import { gridReport } from "./grid-report.ts";
import { RunMap } from "./map-figures.ts";
import { type Block, writeReport } from "./page.ts";
import { innovationScatter, readingsAgainstEstimates } from "./reading-figures.ts";
import { digestRun, type FilterErrors, type RunDigest } from "./run-digest.ts";
import { errorByNode, errorOverTime, track } from "./run-figures.ts";
import { trafficSection } from "./traffic-section.ts";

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
  const extent = `${survey.steps}${survey.steps === scenario.steps ? "" : ` of ${scenario.steps}`} steps`;
  const name = filter.shape ? labelWithOptions(filter) : `${filter.algorithm} with ${filter.weights} weights`;
  const path = writeReport(run.folder, {
    title: scenario.name,
    subtitle: `${withDefences(name, filter)}${scenario.assumed ? ", on an assumed model" : ""} · ${plural(nodes.length, "node")}, ${plural(links.length, "link")} · ${extent} · ${scenario.recorded ? "a recording" : `seed ${scenario.seed}`}`,
    blocks: [
      ...lead,
      ...[
        damageWarning(survey),
        run.summary()?.error,
        ...describeForeignNodes(run.foreignNodes()),
        scenario.note,
      ].flatMap((text) => (text ? [{ text }] : [])),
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
    conclusion: [banner.banner, banner.detail, ...effectOfDefence(digest)].join(" "),
  };
}

/** A sentence on the error with the defences reversed, if the run had a suspect sensor. */
function effectOfDefence({ scenario, own, reversed, suspects, trueComponents }: RunDigest): string[] {
  if (!reversed) return [];
  const { nodes, components } = scenario;
  const errorOf = ({ profiles: [{ byNode, overall }] }: FilterErrors) =>
    trueComponents === 0 ? meanOf(byNode.filter((_, node) => !suspects.suspects.includes(nodes[node].id))) : overall;
  const measure = trueComponents === 0 ? "mean square innovation of the other sensors" : `MSE of ${components[0].name}`;
  const [was, would] = [own, reversed].map(errorOf);
  if (Number.isNaN(was)) return [];
  return [`The ${measure} is ${shortNumber(was)}, and ${reversed.reversal} it would have been ${shortNumber(would)}.`];
}

function suspectSection(digest: RunDigest): Block[] {
  const { suspects, events, isReal } = digest;
  if (suspects.traces.length === 0) return [];
  const lacking = suspects.reversed
    ? []
    : ["To see what a defence would have done, name the run's plug-in with --plugin."];
  return [
    { heading: "Suspect sensors" },
    ...[...effectOfDefence(digest), ...lacking].map((text) => ({ text })),
    ...suspects.traces.map((trace, at) => ({ figure: trace.figure(`suspect-${at + 1}`, events, isReal) })),
  ];
}

function readingSection(digest: RunDigest): Block[] {
  if (!digest.canMeasure) return [];
  const figures = [...readingsAgainstEstimates(digest), innovationScatter(digest)];
  return [{ heading: "Readings and innovations" }, ...figures.map((figure) => ({ figure }))];
}

function body(digest: RunDigest): Block[] {
  const { scenario, own, baselines, theory, omissions, trueComponents } = digest;
  const { recorded, components, nodes, links } = scenario;
  const labels =
    trueComponents === 0
      ? [`mean square ${withSquaredUnit({ name: "innovation", unit: innovationUnit(scenario) })}`]
      : components.slice(0, trueComponents).map(mseLabel);
  const row = (name: string, profiles: readonly ErrorProfile[]) => [name, ...profiles.map(({ overall }) => overall)];
  const rows = [
    row(`This run (${own.algorithm})`, own.profiles),
    ...(theory ? [row("Theory", theory)] : []),
    ...baselines.map(({ algorithm, reversal, profiles }) =>
      row(reversal ? `This run ${reversal}` : algorithm, profiles),
    ),
  ];
  const map = digest.isMapped ? new RunMap(digest) : undefined;
  const hasErrors = trueComponents > 0 || digest.canMeasure;
  const isDrawn = nodes.length <= MOST_DRAWN.nodes && links.length <= MOST_DRAWN.links;
  const network = {
    name: "network",
    title: "The network",
    caption: `A white node gave no ${trueComponents === 0 ? "reading" : "estimate"}. In the CSV file, nodes come first and then links.`,
  };
  const graph = (): Block[] =>
    isDrawn
      ? [
          {
            figure: drawNetwork(
              network,
              { nodes: standingNodes(scenario), links },
              { label: labels[0], values: own.profiles[0].byNode },
            ),
          },
        ]
      : [];
  const columns = [`Over all nodes and ${recorded && trueComponents > 0 ? "judged " : ""}steps`, ...labels];
  const errorFigures = () => [
    ...labels.slice(0, MOST_COMPONENTS_DRAWN).map((label, component) => errorOverTime(digest, component, label)),
    errorByNode(digest, labels[0]),
  ];

  return [
    ...(hasErrors ? [{ table: { columns, rows } }] : []),
    ...[...omissions, ...(isDrawn ? [] : ["The graph is too large to draw."])].map((text) => ({ text })),
    ...(map
      ? [{ heading: "Map" }, ...map.figures().map((figure) => ({ figure })), ...(map.isHuddled ? graph() : [])]
      : []),
    ...suspectSection(digest),
    ...(trueComponents > 0 ? [{ heading: "Errors" }] : readingSection(digest)),
    ...[...(hasErrors ? errorFigures() : []), ...bandFigures(digest)].map((figure) => ({ figure })),
    ...(map ? [] : [{ heading: "Network and signal" }, ...graph(), { figure: track(digest) }]),
    ...(recorded && trueComponents > 0 ? readingSection(digest) : []),
    ...trafficSection(digest.traffic),
  ];
}
