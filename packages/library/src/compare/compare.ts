import { algorithmNamed, assumptionsOf, builtInNamed, defenceNames } from "@dackf/algorithms";
import { hasLostAll, isHonestyInDoubt, runLeague, type Score, type Study, studyOf, trackCount } from "@dackf/analysis";
import { RunError, sensorSize } from "@dackf/estimation";
import { rounded } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import type { Overrides, Topology } from "@dackf/topology";
import type { OutcomeGroup } from "@dackf/web";
import { remarksOnBound } from "../bound-remarks.ts";
import { type Contenders, openContenders } from "../contenders.ts";
import { resultFolder } from "../result-folder.ts";
import { type ThreadOptions, withThreads } from "../threads/thread-pool.ts";
import type { Sweep } from "./sweep.ts";
import { writeTables } from "./tables.ts";

export { parseSweep, type Sweep } from "./sweep.ts";

export interface CompareRequest extends ThreadOptions, Contenders {
  readonly overrides: Overrides;
  readonly sweep?: Sweep;
  readonly trials: number;
  /** How many draws of the random faults share the trials. */
  readonly histories: number;
  /** The folder for the results. Default: a new one in `runs/`. */
  readonly out?: string;
  /** Whether a report will be written. */
  readonly report?: boolean;
  /** Gets the topology before the long work begins. */
  onLoaded?(topology: Topology): void;
}

export interface FinishedComparison {
  /** One for each value of the sweep at which any algorithm ran to the end. */
  readonly groups: readonly OutcomeGroup<Score>[];
  readonly sweep?: Sweep;
  readonly remarks: readonly string[];
  /** Claimed for the results, and empty until `writeComparison`. */
  readonly folder: string;
}

/** Monte Carlo trials of several algorithms on a topology file. */
export function compareAlgorithms(file: string, request: CompareRequest): Promise<FinishedComparison> {
  return withThreads(request, async (pool) => {
    const remarks = new Set<string>();
    const lineUps = await lineUp(file, request, remarks);
    // The report's code is large, so this thread loads it while the others are busy with trials.
    if (request.report) void import("@dackf/web");
    const claimed = request.out === undefined ? undefined : resultFolder("", request.out);
    let lastFailure = "";
    const scores = await runLeague(
      lineUps.map(({ contenders }) => contenders),
      request.trials,
      pool,
      ({ filter }, reason) => {
        lastFailure = reason;
        remarks.add(
          `${filter.algorithm} is left out${request.sweep ? " of part of the sweep" : ""}, since it failed in a trial: ${reason}.`,
        );
      },
    );
    const groups = lineUps
      .map(({ value }, at) => ({ value, outcomes: scores[at] }))
      .filter(({ outcomes }) => outcomes.length > 0);
    if (groups.length === 0) throw new RunError(lastFailure);
    for (const remark of groups.flatMap(({ outcomes }) => remarksOn(outcomes))) remarks.add(remark);
    for (const { value, outcomes } of groups)
      for (const score of outcomes.filter(hasLostAll)) remarks.add(remarkOnLoss(score, whereIn(request, value)));
    return {
      folder: claimed ?? resultFolder(`${groups[0].outcomes[0].scenario.name}-compare`),
      groups,
      sweep: request.sweep,
      remarks: [...remarks],
    };
  });
}

function whereIn({ sweep }: CompareRequest, value: number | string | undefined): string | undefined {
  return sweep && `at ${sweep.key} = ${value}`;
}

/** What a reader must know to judge one group's scores fairly. */
function remarksOn(scores: readonly Score[]): string[] {
  const { scenario, basis } = scores[0];
  const { system, assumed, filter } = scenario;
  const defences = defenceNames(filter);
  const namesOf = (some: readonly Score[]) => some.map(({ scenario }) => scenario.filter.algorithm).join(", ");
  const undescribed = scores.filter(
    ({ scenario }) => scenario.filter.shape && !builtInNamed(scenario.filter.algorithm)?.hasExactCovariance,
  );
  const deaf = scores.filter(
    ({ scenario: { filter } }) => filter.shape && !assumptionsOf(algorithmNamed(filter.algorithm)).crossTerms,
  );
  const sharesNoise = system.common !== undefined || system.correlations.length > 0;
  return [
    ...scores.flatMap((score) => {
      const isShared = scores.every(({ whyNoTheory }) => whyNoTheory === score.whyNoTheory);
      const whose = score.scenario.filter.shape && !isShared ? ` for ${namesOf([score])}` : "";
      return score.whyNoTheory && !undescribed.includes(score)
        ? `The theory is left out${whose}: ${score.whyNoTheory}.`
        : [];
    }),
    ...(basis ? remarksOnBound({ scenario }, trackCount({ scenario })) : []),
    !basis &&
      !system.own &&
      undescribed.length > 0 &&
      `The theory is left out for ${namesOf(undescribed)}: it describes only the paper's algorithms and the relay.`,
    ...scores.flatMap(({ scenario }) => remarksOnMeter(scenario)),
    sharesNoise &&
      deaf.length > 0 &&
      `These sensors share some of their noise. That is hard on the filters that ignore it: ${namesOf(deaf)}.`,
    scores.some(isHonestyInDoubt) &&
      "These trials are too few to be sure which filters are honest. A question mark follows each word that is in doubt.",
    defences.length > 0 && `The central filter uses ${defences.join(" and ")} too.`,
    assumed && "Every filter here, the central one too, believes the assumed model.",
  ].filter((remark) => typeof remark === "string");
}

/** What would make a comparison unfair to the phasor meter. */
function remarksOnMeter({ filter: { algorithm, options }, system, nodes }: Scenario): (string | false)[] {
  if (algorithm !== "frequency-dft") return [];
  return [
    !options?.hold &&
      `${algorithm} does far better in a fault if it holds its output: add --set filter.options.hold=true.`,
    nodes.some((_, node) => sensorSize(system, node) === 0) &&
      `At a node with no sensor, ${algorithm} stays at the nominal frequency, and that counts in its error.`,
  ];
}

function remarkOnLoss({ scenario, lost }: Score, where?: string): string {
  const median = lost?.median ?? Number.POSITIVE_INFINITY;
  const how = Number.isFinite(median) ? `with a median MSE of ${rounded(median, 3)}` : "mostly by overflowing";
  return `${scenario.filter.algorithm} lost every track${where ? ` ${where}` : ""}, ${how}.`;
}

/** Writes the tables. If a report is wanted, it writes that too and returns its path. */
export async function writeComparison(
  { folder, groups, sweep, remarks }: FinishedComparison,
  { report }: { report: boolean },
): Promise<string | undefined> {
  writeTables(folder, groups, sweep);
  if (!report) return undefined;
  const { comparisonReport, writeReport } = await import("@dackf/web");
  return writeReport(folder, comparisonReport(groups, sweep?.key, remarks));
}

/** For each value of the sweep, each algorithm's studies: one for each fault history. */
async function lineUp(file: string, request: CompareRequest, remarks: Set<string>) {
  const { sweep, histories } = request;
  const remark = (text: string) => remarks.add(text);
  const base = await openContenders(file, request.overrides, request, remark);
  request.onLoaded?.(base.topology);
  if (base.topology.recording)
    remark("The trials draw their readings from the model. They keep only the recording's gaps.");
  const lineUps: { value?: number | string; contenders: Study[][] }[] = [];
  for (const value of sweep?.values ?? [undefined]) {
    const overrides = { ...request.overrides, ...(sweep && { [sweep.key]: value }) };
    const first = sweep ? await openContenders(file, overrides, request, remark) : base;
    const shown = typeof value === "number" || typeof value === "string" ? value : JSON.stringify(value);
    const contenders: Study[][] = [];
    for (let history = 0; history < histories; history++) {
      const seed = first.topology.scenario.seed + history;
      const { topology, scenarios } =
        history === 0 ? first : await openContenders(file, { ...overrides, seed }, request, remark);
      const { gaps } = studyOf(topology);
      scenarios.forEach((scenario, at) => {
        contenders[at] = [...(contenders[at] ?? []), { scenario, gaps, where: whereIn(request, shown) }];
      });
    }
    lineUps.push({ value: shown, contenders });
  }
  return lineUps;
}
