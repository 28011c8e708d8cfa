import { range } from "@dackf/estimation";
import fc from "fast-check";
import { expect, test } from "vitest";
import { read, spell } from "./support.ts";

const lines = (...parts) => `${parts.flat().join("\n")}\n`;
const xml = (text) => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const isLinked = (links, a, b) => links.some((link) => link.includes(a) && link.includes(b) && a !== b);
const matrix = (ids, links) => ids.map((a) => ids.map((b) => Number(isLinked(links, a, b))));
const pairs = (links, between = " ", after = "") => links.map((link) => link.join(between) + after);
const listsOf = (ids, links) => ids.map((id) => [id, ...links.filter(([a]) => a === id).map(([, b]) => b)]);
const xmlNodes = (ids) => ids.map((id) => `<node id="${xml(id)}"/>`).join("");
const xmlEdges = (links) => links.map(([a, b]) => `<edge source="${xml(a)}" target="${xml(b)}"/>`).join("");
const dotId = (id) => `"${id.replaceAll('"', '\\"')}"`;

const NAMES = {
  numbers: range(9).map((node) => String(node + 1)),
  words: ["007", "7", "1.10", "1.1", "mast", "Zürich", "北", "n_1", "a"],
  anything: ["007", "7", "1.10", "far mast", 'say "a"', "<b>&amp;", "a -- b", "node", "北; #1"],
};

/** Each has its ids, its extension, its writer, and the format to set if its content may not decide. */
const WRITERS = {
  GraphML: [
    "anything",
    ".graphml",
    (ids, links) => `<graphml><graph>${xmlNodes(ids)}${xmlEdges(links)}</graph></graphml>`,
  ],
  GEXF: [
    "anything",
    ".gexf",
    (ids, links) => `<gexf><graph><nodes>${xmlNodes(ids)}</nodes><edges>${xmlEdges(links)}</edges></graph></gexf>`,
  ],
  GML: [
    "anything",
    ".gml",
    (ids, links) =>
      lines(
        "graph [",
        ids.map((id) => `node [ id "${xml(id)}" ]`),
        links.map(([a, b]) => `edge [ source "${xml(a)}" target "${xml(b)}" ]`),
        "]",
      ),
  ],
  DOT: [
    "anything",
    ".dot",
    (ids, links) =>
      lines(
        "graph {",
        ids.map(dotId),
        pairs(
          links.map((link) => link.map(dotId)),
          " -- ",
        ),
        "}",
      ),
  ],
  "unquoted DOT": ["words", ".gv", (ids, links) => lines("digraph {", ids, pairs(links, "->", ";"), "}")],
  JSON: [
    "anything",
    ".json",
    (ids, links) =>
      JSON.stringify({
        nodes: ids.map((id) => ({ id })),
        links: links.map(([source, target]) => ({ source, target })),
      }),
  ],
  TGF: [
    "words",
    ".tgf",
    (ids, links) =>
      lines(
        ids.map((id) => `${id} the label`),
        "#",
        pairs(links),
      ),
  ],
  SIF: [
    "words",
    ".sif",
    (ids, links) =>
      lines(listsOf(ids, links).map(([id, ...rest]) => (rest.length ? [id, "pp", ...rest].join("\t") : id))),
    "sif",
  ],
  "Pajek's edges": [
    "numbers",
    ".net",
    (ids, links) => lines(`*Vertices ${ids.length}`, "*Edges", pairs(links, " ", " 0.5")),
  ],
  "Pajek's lists": [
    "numbers",
    ".net",
    (ids, links) => lines(`*Vertices ${ids.length}`, "*Arcslist", pairs(listsOf(ids, links))),
  ],
  "Pajek's matrix": [
    "numbers",
    ".net",
    (ids, links) => lines(`*Vertices ${ids.length}`, "*Matrix", pairs(matrix(ids, links))),
  ],
  "Matrix Market's coordinates": [
    "numbers",
    ".mtx",
    (ids, links) =>
      lines(
        "%%MatrixMarket matrix coordinate real general",
        `${ids.length} ${ids.length} ${links.length}`,
        pairs(links, " ", " -2e-3"),
      ),
  ],
  "Matrix Market's array": [
    "numbers",
    ".mtx",
    (ids, links) =>
      lines(
        "%%MatrixMarket matrix array integer symmetric",
        `${ids.length} ${ids.length}`,
        matrix(ids, links).flatMap((column, at) => column.slice(at)),
      ),
  ],
  DIMACS: [
    "numbers",
    ".col",
    (ids, links) =>
      lines(
        "c a graph",
        `p edge ${ids.length} ${links.length}`,
        pairs(links).map((pair) => `e ${pair}`),
      ),
  ],
  MATPOWER: [
    "numbers",
    ".m",
    (ids, links) =>
      lines(
        `mpc.bus = [${ids.map((id) => `${id} 1 0`).join("; ")}];`,
        "mpc.branch = [",
        pairs(links, ", ", " 0 0 0 0 ...\n 0 0 0 0 1;"),
        "1 2 0 0 0 0 0 0 0 0 0 % spare",
        "];",
      ),
  ],
  "counted edges": [
    "numbers",
    ".txt",
    (ids, links) => lines(`${ids.length} ${links.length}`, pairs(links)),
    "counted-edges",
  ],
  "lists of neighbours": ["words", ".adjlist", (ids, links) => lines(pairs(listsOf(ids, links))), "neighbours"],
  "an adjacency matrix": [
    "words",
    ".csv",
    (ids, links) =>
      lines(
        `,${ids.join()}`,
        matrix(ids, links).map((row, at) => [ids[at], ...row].join()),
      ),
  ],
  "a headed edge list": ["words", ".csv", (_, links) => lines("source,target", pairs(links, ","))],
  "a bare edge list": ["numbers", ".txt", (_, links) => lines(pairs(links)), "edges"],
};

/** Three to nine nodes, and some of their pairs, in any order and direction. */
const graphs = (names) =>
  fc.integer({ min: 3, max: names.length }).chain((size) => {
    const ids = names.slice(0, size);
    const link = fc.shuffledSubarray(ids, { minLength: 2, maxLength: 2 });
    const links = fc.uniqueArray(link, { minLength: 2, selector: (ends) => spell([ends]) });
    return fc.record({ ids: fc.constant(ids), links });
  });

test.each(Object.entries(WRITERS))(
  "a random graph comes back from %s",
  async (name, [kind, extension, write, format]) => {
    const comesBack = async ({ ids, links }, hasExtension, lineEnd) => {
      // Short lists of neighbours can be the very text of an edge list.
      const file = hasExtension || format === "neighbours" ? `g${extension}` : "g";
      const contents = write(ids, links).replaceAll("\n", lineEnd);
      const graph = await read(file, contents).catch((error) => {
        if (!format || !/format/.test(error.message)) throw error;
        return read(file, contents, { format });
      });
      // An edge list cannot hold a node that has no links.
      const kept = name.endsWith("edge list") ? [...new Set(links.flat())] : ids;
      expect([graph.ids.toSorted(), graph.named]).toEqual([kept.toSorted(), spell(links)]);
    };
    await fc.assert(fc.asyncProperty(graphs(NAMES[kind]), fc.boolean(), fc.constantFrom("\n", "\r\n"), comesBack), {
      seed: 11,
      numRuns: 25,
    });
  },
);

test("random places come back from x, y and z, and from GeoJSON", async () => {
  const coordinate = fc.integer({ min: -500, max: 500 }).map((tenths) => tenths / 10 + 0.25);
  const crs = { properties: { name: "EPSG:3857" } };
  const comeBack = async (places) => {
    const features = places.map((coordinates) => ({ geometry: { type: "Point", coordinates } }));
    for (const contents of [lines(pairs(places, ",")), JSON.stringify({ crs, features })]) {
      const { nodes } = await read("p", contents, { radius: 20 });
      expect(nodes).toMatchObject(places.map(([x, y], at) => ({ id: String(at + 1), position: [x, y] })));
    }
  };
  const places = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1 });
  await fc.assert(fc.asyncProperty(places, comeBack), { seed: 11, numRuns: 25 });
});
