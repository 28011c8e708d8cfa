import { defenceNames, styleOf } from "@dackf/algorithms";
import { range } from "@dackf/estimation";
import { drawChart } from "../figures/chart.ts";
import type { Figure } from "../figures/figure.ts";
import { MOST_NAMED_NODES, withUnit } from "../figures/labels.ts";
import type { Point, Series } from "../figures/marks.ts";
import { COLOURS } from "../figures/palette.ts";
import type { ErrorProfile } from "./averages.ts";
import type { RunDigest, ShownStep } from "./run-digest.ts";

export function windowOf({ lastSteps, scenario }: RunDigest): string {
  const last = lastSteps[lastSteps.length - 1].step;
  if (last < scenario.steps) return `, over steps ${lastSteps[0].step} to ${last}`;
  return lastSteps.length < scenario.steps ? `, over the last ${lastSteps.length} steps` : "";
}

/** The nodes that have an error, the best first. */
export function rankedNodes({ own }: RunDigest, component = 0): number[] {
  const errors = own.profiles[component].byNode;
  return range(errors.length)
    .filter((node) => !Number.isNaN(errors[node]))
    .sort((a, b) => errors[a] - errors[b]);
}

/** The run, its baselines and the theory, each as the series that `points` makes of a profile. */
function errorSeries(
  { own, baselines, theory }: RunDigest,
  component: number,
  style: "lines" | "markers",
  points: (profile: ErrorProfile) => readonly Point[],
): Series[] {
  const drawn = ({ colour, dash, symbol }: { colour: string; dash: Series["dash"]; symbol: string }) =>
    style === "lines" ? { colour, dash } : { colour, symbol };
  return [
    ...baselines.map(({ algorithm, reversal, profiles }) => ({
      label: reversal ?? algorithm,
      // Blue is this run's.
      ...drawn({
        ...styleOf(algorithm),
        dash: "solid",
        ...(styleOf(algorithm).colour === COLOURS.blue && { colour: COLOURS.orange, symbol: "triangle" }),
        ...(reversal && { colour: COLOURS.vermilion, symbol: "star" }),
      }),
      isFaint: style === "lines" && !reversal,
      points: points(profiles[component]),
    })),
    {
      label: `this run (${own.algorithm})`,
      ...drawn({ colour: COLOURS.blue, dash: "solid", symbol: "circle" }),
      points: points(own.profiles[component]),
    },
    ...(theory
      ? [
          {
            label: "theory",
            ...drawn({ colour: COLOURS.black, dash: "dashed", symbol: "square" }),
            points: points(theory[component]),
          },
        ]
      : []),
  ];
}

export function errorOverTime(digest: RunDigest, component: number, label: string): Figure {
  const { stepsInBin } = digest.traffic.messages;
  const { components, filter } = digest.scenario;
  const ofInnovations = digest.trueComponents === 0;
  return drawChart({
    name: ofInnovations ? "innovations-over-time" : `error-over-time-${component + 1}`,
    title: ofInnovations ? "Innovations over time" : `Error over time: ${components[component].name}`,
    caption: `Each line is the mean over live nodes${stepsInBin > 1 ? `, in bins of ${stepsInBin} steps` : ""}. The other filters had the same readings${defenceNames(filter).length > 0 ? ", failures and defences" : " and failures"}.`,
    x: "step",
    y: label,
    scale: "errors",
    events: digest.events,
    series: errorSeries(digest, component, "lines", (profile) => profile.overTime),
  });
}

export function errorByNode(digest: RunDigest, label: string): Figure {
  const { nodes } = digest.scenario;
  const ofInnovations = digest.trueComponents === 0;
  const ranked = rankedNodes(digest);
  const isNamed = nodes.length <= MOST_NAMED_NODES;
  const sample = ranked.filter(
    (_, rank) => rank % Math.ceil(ranked.length / MOST_NAMED_NODES) === 0 || rank === ranked.length - 1,
  );
  const points = (profile: ErrorProfile) => {
    const errors = profile.byNode;
    return isNamed
      ? nodes.map(({ id }, node) => ({ x: id, y: errors[node] }))
      : sample.map((node) => ({ x: ranked.indexOf(node) + 1, y: errors[node] }));
  };
  return drawChart({
    name: ofInnovations ? "innovations-by-node" : "error-by-node",
    title: ofInnovations ? "Each node's innovations" : "Each node's error",
    caption: `Each mark is the mean over the steps in which the node was live${digest.scenario.truthSize ? " and there is a truth" : ""}.${isNamed ? "" : " There are too many to name, so this is an even sample by rank."}`,
    x: isNamed ? "node" : "node, ranked from the best",
    y: label,
    scale: "errors",
    series: errorSeries(digest, 0, "markers", points),
  });
}

export function track(digest: RunDigest): Figure {
  const { lastSteps, scenario, isReal } = digest;
  const ranked = rankedNodes(digest);
  const hasTruth = digest.trueComponents > 0;
  const [best, worst] = [ranked[0] ?? 0, ranked.at(-1) ?? 0];
  const path = (pick: (step: ShownStep) => ArrayLike<number> | undefined) =>
    lastSteps.map((stored) => {
      const value = pick(stored);
      const [re, im] = [value?.[0] ?? Number.NaN, value?.[1] ?? Number.NaN];
      return isReal ? { x: stored.step, y: re } : { x: re, y: im };
    });
  const estimateOf = (node: number, label: string, colour: string): Series => ({
    label: `node ${scenario.nodes[node].id}${label}`,
    colour,
    dash: "solid",
    isFaint: hasTruth,
    points: path(({ estimates }) => estimates[node]),
  });
  const series: Series[] = !hasTruth
    ? [estimateOf(best, "", COLOURS.blue)]
    : [
        { label: "truth", colour: COLOURS.black, dash: "solid", points: path(({ truth }) => truth) },
        ...(worst === best ? [] : [estimateOf(worst, ", the worst", COLOURS.vermilion)]),
        estimateOf(best, worst === best ? "" : ", the best", COLOURS.blue),
      ];
  const [component] = scenario.components;
  return drawChart({
    name: "track",
    caption: `${hasTruth ? "This shows the truth and the estimates" : "This shows one node's estimate"}${windowOf(digest)}.`,
    ...(isReal
      ? { title: `The signal over time: ${component.name}`, x: "step", y: withUnit(component) }
      : {
          title: `The track in the complex plane: ${component.name}`,
          x: `real part of ${withUnit(component)}`,
          y: `imaginary part of ${withUnit(component)}`,
          scale: "plane",
        }),
    series,
  });
}
