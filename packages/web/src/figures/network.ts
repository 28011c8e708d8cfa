import { shortNumber } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import * as Plot from "@observablehq/plot";
import { layOut } from "../map/layout.ts";
import { clipped } from "../words.ts";
import { drawSvg, type Figure, type FigureText, WIDTH } from "./figure.ts";
import { COLOURS } from "./palette.ts";

export const MOST_DRAWN = { nodes: 2000, links: 10_000 };
export const MOST_LABELLED = 60;
const MARGIN = 44;
const RAMP_STEPS = 40;

interface NodeShading {
  readonly label: string;
  /** NaN for a node that has none. */
  readonly values: readonly number[];
}

export function isDrawable({ nodes, links }: Pick<Scenario, "nodes" | "links">): boolean {
  return nodes.length <= MOST_DRAWN.nodes && links.length <= MOST_DRAWN.links;
}

/** The graph, with each node coloured by a value if there is one. */
export function drawNetwork(
  text: FigureText,
  scenario: Pick<Scenario, "nodes" | "links">,
  shading?: NodeShading,
): Figure {
  const places = layOut(scenario);
  const nodes = scenario.nodes.map(({ id }, node) => ({
    id,
    x: places[node][0],
    y: places[node][1],
    value: shading?.values[node] ?? Number.NaN,
  }));
  const [xs, ys, values] = (["x", "y", "value"] as const).map((key) =>
    nodes.map((node) => node[key]).filter(Number.isFinite),
  );
  const [across, up] = [xs, ys].map((all) => Math.max(...all) - Math.min(...all));
  const width = WIDTH - 2 * MARGIN;
  const unit = Math.max(across / width, up / 380) || 1;
  const height = Math.max(60, up / unit);
  const around = (all: number[], pixels: number) =>
    [-1, 1].map((side) => (Math.min(...all) + Math.max(...all) + side * unit * pixels) / 2);
  const radius = Math.max(2, Math.min(8, 70 / Math.sqrt(nodes.length)));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const bottom = values.length > 0 ? 76 : 24;
  const key = (dx: number, dy: number) => ({ frameAnchor: "bottom", dx, dy }) as const;
  const ramp = Array.from({ length: RAMP_STEPS }, (_, at) =>
    Plot.dot([low + ((high - low) * at) / (RAMP_STEPS - 1)], {
      ...key(5 * (at - RAMP_STEPS / 2), 38),
      fill: (value) => value,
      symbol: "square",
      r: 6,
    }),
  );

  const svg = drawSvg(text.title, [], {
    height: height + 32 + bottom,
    marginTop: 32,
    marginBottom: bottom,
    marginLeft: MARGIN,
    marginRight: MARGIN,
    x: { axis: null, domain: around(xs, width) },
    y: { axis: null, domain: around(ys, height) },
    color: { type: "linear", scheme: "viridis", range: [0.05, 0.95] },
    marks: [
      // One path for all the links keeps a large graph's file small.
      Plot.line(
        scenario.links.flatMap(([a, b]) => [places[a], places[b], [Number.NaN, Number.NaN]]),
        { stroke: "#b5b5b5", strokeWidth: nodes.length > 200 ? 0.6 : 1.2 },
      ),
      Plot.dot(
        nodes.filter(({ value }) => Number.isNaN(value)),
        { x: "x", y: "y", r: radius, fill: shading ? "#ffffff" : COLOURS.blue, stroke: "#333333", strokeWidth: 0.8 },
      ),
      Plot.dot(
        nodes.filter(({ value }) => !Number.isNaN(value)),
        { x: "x", y: "y", r: radius, fill: "value", stroke: "#333333", strokeWidth: radius / 10 },
      ),
      Plot.text(nodes.length <= MOST_LABELLED ? nodes : [], {
        x: "x",
        y: "y",
        text: ({ id }) => clipped(id),
        dy: -radius - 8,
        fontSize: 11,
        fill: COLOURS.black,
        stroke: "#ffffff",
      }),
      ...(shading && values.length > 0
        ? [
            ...ramp,
            Plot.text([shortNumber(low)], { ...key(-112, 42), textAnchor: "end" }),
            Plot.text([shortNumber(high)], { ...key(108, 42), textAnchor: "start" }),
            Plot.text([shading.label], key(0, 64)),
          ]
        : []),
    ],
  });
  const rows = [
    ...nodes.map(({ id, x, y, value }) => [id, undefined, x, y, ...(shading ? [value] : [])]),
    ...scenario.links.map(([a, b]) => [
      nodes[a].id,
      nodes[b].id,
      undefined,
      undefined,
      ...(shading ? [undefined] : []),
    ]),
  ];
  return {
    ...text,
    caption: `${text.caption} In the CSV file, nodes come first and then links.`,
    svg,
    data: { columns: ["node", "linked to", "x", "y", ...(shading ? [shading.label] : [])], rows },
  };
}
