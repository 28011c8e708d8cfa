import { range } from "@dackf/estimation";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { drawChart } from "../src/figures/chart.ts";
import { drawMap, mapFrame } from "../src/figures/map.ts";
import { drawNetwork } from "../src/figures/network.ts";

const TEXT = { name: "n", title: "t", caption: "c" };
const FRAME = mapFrame({ middle: [0, 0], reach: [50, 30] });

const mapOf = (nodes, points) =>
  drawMap(TEXT, FRAME, "m", [
    { label: "sensor", colour: "#000000", symbol: "circle", isLabelled: true, points, nodes },
  ]);

test.each([4, 30])("on a map, each of %i nodes in a huddle has a label that covers no other", (count) => {
  const ids = range(count).map((node) => `anchor ${node}`);
  const { svg } = mapOf(
    ids,
    ids.map((_, node) => [Math.cos(node), Math.sin(node)]),
  );
  const places = [...parseHTML(svg).document.querySelectorAll("text")]
    .filter(({ textContent }) => ids.includes(textContent))
    .map((label) => label.getAttribute("transform").match(/-?[\d.]+/g));
  expect(places).toHaveLength(count);
  for (const [at, [x, y]] of places.entries())
    for (const other of places.slice(0, at))
      expect(Math.abs(x - other[0]) > 50 || Math.abs(y - other[1]) > 11).toBe(true);
});

test("long ids that differ only at the end can be told apart in every figure", () => {
  const ids = ["weather-station-north-01", "weather-station-north-02"];
  const points = ids.map((x) => ({ x, y: 1 }));
  const figures = [
    mapOf(
      ids,
      ids.map((_, node) => [20 * node, 0]),
    ),
    drawNetwork(TEXT, { nodes: ids.map((id) => ({ id })), links: [[0, 1]] }),
    drawChart({ ...TEXT, x: "x", y: "y", series: [{ label: "a", colour: "#000000", symbol: "circle", points }] }),
  ];
  for (const { svg } of figures) for (const end of ["th-01<", "th-02<"]) expect(svg).toContain(end);
});
