import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ROOT } from "../../../../test/support/resources.ts";
import { graphIn } from "./support.ts";

const [LONG, LONGER] = ["900719925474099301", "900719925474099302"];

test.each([
  ["graph-guessed/tgf", "1 2 3", "1-2 2-3", /as TGF/],
  ["graph-guessed/sif", "a b c d", "a-b b-c c-d", /as SIF/],
  ["graph-guessed/xyz-no-id", "1 2 3 4", "1-2 2-3 3-4", /taken as x, y and z/],
  ["graph-guessed/space-quoted", "Alder Birch Cedar", "Alder-Birch Alder-Cedar", /merged 3 parallel links/],
  ["graph-guessed/count-line", "0 1 2 3", "0-1 0-2 0-3 1-2 2-3", /under a line of counts/],
  ["graph-guessed/pajek-drops-node", "1 2 3 4 5", "1-2 2-3 3-4", /as Pajek/],
  ["graph-guessed/weight-zero", "a b c", "a-b a-c b-c", /weights are dropped; kept 1 link of weight 0/],
  ["dot/html-ids", "north south east hub", "east-hub east-south north-south", /as DOT/],
  ["dot/concatenation", "a b", "a-b", /as DOT/],
  [
    "dot/numeric-ids",
    `1.1 1.2 1.10 007 ${LONG} ${LONGER}`,
    `007-1.10 007-${LONG} 1.1-1.2 1.10-1.2 ${LONG}-${LONGER}`,
    /as DOT/,
  ],
  ["wrong-or-unhelpful-message/matrix-market", "1 2 3 4 5", "1-2 1-4 2-3 3-4", /as Matrix Market/],
  ["wrong-or-unhelpful-message/pajek", "1 2 3 4", "1-2 2-3 3-4", /set id to label/],
  ["wrong-or-unhelpful-message/geojson", "a b c", "a-b b-c", /as GeoJSON/],
])("%s has the nodes %s", async (name, ids, links, message) => {
  const folder = join(ROOT, "test/awkward-files", name);
  const { network } = parse(readFileSync(join(folder, "t.yaml"), "utf8"));
  const graph = await graphIn(join(folder, network.file), network);
  expect([graph.ids.join(" "), graph.named]).toEqual([ids, links]);
  expect(graph.said).toMatch(message);
});
