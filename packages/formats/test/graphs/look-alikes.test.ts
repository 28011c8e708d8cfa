// Files that could pass for an edge list, or for a table of ids and positions.
import { expect, test } from "vitest";
import { expectRefusal, read } from "./support.ts";

const MARKET = "%%MatrixMarket matrix";

test.each([
  ["TGF whose labels are its ids", "1 1\n2 2\n3 3\n#\n1 2 radio link\n", "1 2 3", "1-2"],
  ["TGF with no labels", "a\nb\nc\n#\na b\n", "a b c", "a-b"],
  ["an edge list with an empty comment", "# links\n#\n1 2\n2 3\n#\n3 4\n", "1 2 3 4", "1-2 2-3 3-4"],
  ["SIF with several targets and a lone node", "a sees b c\nb sees c\nd\n", "a b c d", "a-b a-c b-c"],
  ["arrows", "1 -> 2\n1 -> 3\n", "1 2 3", "1-2 1-3"],
  ["links with a kind", "a b radio\nb c radio\n", "a b c", "a-b b-c"],
  ["a weighted star", "a hub 1\nb hub 2\n", "a hub b", "a-hub b-hub"],
  ["Pajek's lists", "% x\n*Network n\n*vertices 4\n*Arcslist\n1 2 3\n4\n*Edgeslist\n3 4\n", "1 2 3 4", "1-2 1-3 3-4"],
  ["Pajek's two kinds", "*Vertices 4 2\n*Matrix\n1 0\n1 1\n", "1 2 3 4", "1-3 2-3 2-4"],
  ["a Pajek project", '*Vertices 3\n*Arcs :1 "r"\n1 2 1 c Red\n*Partition p\n*Vertices 3\n1\n2\n2\n', "1 2 3", "1-2"],
  ["a stored zero", `${MARKET} coordinate real general\n3 3 3\n1 2 0.5\n2 3 0\n3 3 4\n`, "1 2 3", "1-2"],
  ["an imaginary entry", `${MARKET} coordinate complex hermitian\n2 2 1\n2 1 0 1\n`, "1 2", "1-2"],
  ["a skew array", `${MARKET} array real skew-symmetric\n3 3\n0\n-1\n2\n`, "1 2 3", "1-3 2-3"],
  ["counts above weighted links", "4 2\n1 2 0.5\n2 4 0.5\n", "1 2 3 4", "1-2 2-4"],
  ["counts above names", "3 2\na b\nb c\n", "a b c", "a-b b-c"],
  ["a matrix's size with no banner", "3 3 2\n2 1\n3 2\n", "1 2 3", "1-2 2-3"],
  ["counts with a flag", "4 3 1\n0 1 5\n1 2 6\n2 0 7\n", "0 1 2 3", "0-1 0-2 1-2"],
  ["counts that are also a weighted link", "4 3 1\n1 2 5\n2 3 6\n3 4 7\n", "4 3 1 2", "1-2 2-3 3-4"],
  ["counts on two lines", "4\n2\n0 1\n1 2\n", "0 1 2 3", "0-1 1-2"],
  ["a count of nodes alone", "4\n0 1\n1 2\n", "0 1 2 3", "0-1 1-2"],
  ["a count above a matrix", "3\n0 1 0\n1 0 1\n0 1 0\n", "1 2 3", "1-2 2-3"],
  ["a named node among numbered ones", "hub 1\n1 2\n2 3\n3 4\n4 hub\n", "hub 1 2 3 4", "1-2 1-hub 2-3 3-4 4-hub"],
  ["captions around numbered nodes", "Table 1\n1 2\n2 3\n3 4\nTotal 3\n", "1 2 3 4", "1-2 2-3 3-4"],
  ["a first link that is repeated, and fits as counts", "4 3\n3 4\n2 3\n1 2\n", "4 3 2 1", "1-2 2-3 3-4"],
  ["a first loop that fits as counts", "3 3\n1 2\n2 3\n3 1\n", "3 1 2", "1-2 1-3 2-3"],
  ["a first link that is no count", "1 2\n2 3\n3 1\n", "1 2 3", "1-2 1-3 2-3"],
])("reads %s by its content", async (_, contents, ids, links) => {
  const graph = await read("g.txt", contents);
  expect([graph.ids.join(" "), graph.named]).toEqual([ids, links]);
});

test.each([
  ["4 3\n0 1\n1 2\n2 3\n", { edges: "0-1 1-2 2-3 3-4", "counted-edges": "0-1 1-2 2-3" }],
  ["1 2\n2 3\n3 1\n#\n1 3\n", { edges: "1-2 1-3 2-3", tgf: "1-3" }],
  ["hub sees a\nhub sees b\n", { edges: "hub-sees", sif: "a-hub b-hub" }],
  ["1 2 4\n2 1 3\n3 2 4\n4 1 3\n", { edges: "1-2 1-4 2-3", neighbours: "1-2 1-4 2-3 3-4" }],
  ["a b c\nb c d\nc d e\nd\ne\n", { edges: "a-b b-c c-d", neighbours: "a-b a-c b-c b-d c-d c-e" }],
  ["hub 1\n1 2\n2 3\n", { edges: "1-2 1-hub 2-3" }],
  ["1,2,3,4\n2,1\n3,1\n4,1\n", { neighbours: "1-2 1-3 1-4" }],
  ["0 -> 1, 2\n1 -> 2, 3\n", { neighbours: "0-1 0-2 1-2 1-3" }],
  ["0 1 2.5 9\n1 2 1.5 9\n2 3 0.5 9\n3 0 1.5 9\n", { edges: "0-1 0-3 1-2 2-3" }],
  ["a: b\nb: c\n", { neighbours: "a-b b-c" }],
])("%j is refused until format decides", async (contents, readings) => {
  for (const [format, links] of Object.entries(readings)) {
    await expectRefusal(read("g.txt", contents), new RegExp(`format to (\\w+ or )?${format}`));
    expect((await read("g.txt", contents, { format })).named).toBe(links);
  }
});

test.each([
  ["METIS", "4 4\n2 4\n1 3\n2 4\n1 3\n"],
  ["METIS", "% weights\n3 2 1\n2 7\n1 7 3 8\n2 8\n"],
  ["METIS", "4 3\n2 3 4\n1\n1\n1\n"],
  ["LEDA", "#header\nLEDA.GRAPH\nstring\nint\n-2\n2\n|{a}|\n|{b}|\n1\n1 2 0 |{4}|\n"],
  ["UCINET", "DL N=3\nFORMAT = EDGELIST1\nDATA:\n1 2\n2 3\n"],
  ["TSPLIB", "NAME: t\nTYPE: TSP\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 16.47 96.10\nEOF\n"],
  ["PSS/E", "0, 100.00, 33, 0, 0, 60.00\n\n\n1,'A', 138.0,3\n2,'B', 138.0,1\n0 / END OF BUS DATA\n"],
  ["GDF", "nodedef>name VARCHAR,label VARCHAR\na,A\nedgedef>node1 VARCHAR,node2 VARCHAR\na,a\n"],
  ["Cytoscape", '{"elements": {"nodes": [{"data": {"id": "a"}}], "edges": []}}'],
  ["Cytoscape", '{"nodes": [{"data": {"id": "a"}}]}'],
  ["adjacency JSON", '{"nodes": [{"id": 1}, {"id": 2}], "adjacency": [[{"id": 2}], [{"id": 1}]]}'],
  ["XML", '<?xml version="1.0"?>\n<graph label="x">\n<node id="1"/>\n</graph>\n'],
])("refuses %s by name: %#", async (name, contents) => {
  for (const settings of [{}, { radius: 5 }])
    await expectRefusal(read("g.txt", contents, settings), new RegExp(`looks like .*${name}.*does not read`));
});

test.each([
  ["*Vertices 2\n*Edges\n1 3\n", /g.txt:3: "3" is not a node's number, from 1 to 2/],
  ["*Vertices 2\n*Matrix\n0 1\n1\n", /g.txt:2: .*should be 4, but the file has 3/],
  ["*Vertices 2\n*Vertices 2\n", /one network/],
  ["*Vertices 99999999999\n", /more than the limit/],
  [`${MARKET} coordinate pattern general\n3 3 2\n1 2\n`, /g.txt:2: .*should be 2, but the file has 1/],
  [`${MARKET} coordinate pattern general\n3 4 1\n1 2\n`, /must be square/],
  ["p edge 3 3\ne 1 2\n", /should be 3, but the file has 1/],
  ["4 9\n0 1\n1 2\n2 3\n", /g.txt:1: .*may be a link, or counts/],
  ["5 4\n0 1\n1 2\n2 3\n3 0\n0 2\n", /g.txt:1: .*may be a link, or count/],
  ["9 4\n4 9\n1 4\n4 1\n1 2\n", /may be a link, or count the nodes/],
  ["5 3\n10 20\n20 30\n30 40\n", /may be a link, or counts/],
  ["1 a\n2 b\n3 c\n\n1 2\n2 3\n", /nodes with their labels/],
  ["1 north\n2 south\n#\n1 3\n", /leads to "3"/],
  ["0.5 1.5\n2.5 3.5\n", /Give a radius/],
  ["[[0, 1],\n[1, 2]]", /node-link JSON needs/],
  ['{"nodes": [{"id": 1}], "arcs": [[1, 1]]}', /if "arcs" lists the links/],
])("refuses a broken file: %#", (contents, message) => expectRefusal(read("g.txt", contents), message));

test("a last .gz does not hide the extension", async () =>
  expect((await read("g.SIF.gz", "hub sees a\nhub sees b\n")).named).toBe("a-hub b-hub"));

test("Pajek's labels can be the ids, and its coordinates are kept unless all are alike", async () => {
  const { nodes } = await read("g.net", '*Vertices 2\n2 "far mast" 0.3 0.4 0.5\n1 hub 0.1 0.2 box\n', { id: "label" });
  expect(nodes).toMatchObject([
    { id: "hub", position: [0.1, 0.2] },
    { id: "far mast", position: [0.3, 0.4] },
  ]);
  const unplaced = await read("g.net", "*vertices 2\n1 a 0.0 0.0 ellipse\n2 b 0.0 0.0 ellipse\n");
  expect(unplaced.nodes.map(({ position }) => position)).toEqual([undefined, undefined]);
});

test.each([
  ["0.0 0.0 2\n10.0 0.0 2\n30.0 0.0 2\n", {}, "1 2 3", "1-2"],
  ["3\n0.5 0 1\n1.5 0 1\n20.5 0 1\n", {}, "1 2 3", "1-2"],
  ["1 0 0\n2 10 0\n3 30 0\n", {}, "1 2 3", "1-2"],
  ["101 0.5 0\n205 9.5 0\n307 30 0\n", {}, "101 205 307", "101-205"],
  ["10 0 0\n30 5 0\n50 40 0\n", { id: 1 }, "10 30 50", "10-30"],
  ["1 2 7\n30 0 7\n35 0 7\n", { x: 1, y: 2 }, "1 2 3", "2-3"],
  ["a 48 2 90\nb 48.05 2 80\nc 45 5 70\n", { latitude: 2, longitude: 3 }, "a b c", "a-b"],
  [",0,1\na,0,0\nb,5,0\n", { x: 0, y: 1 }, "a b", "a-b"],
])("positions with no named columns: %j %j", async (contents, settings, ids, links) => {
  const graph = await read("p.txt", contents, { radius: 10, ...settings });
  expect([graph.ids.join(" "), graph.named]).toEqual([ids, links]);
});

test.each([
  "0 0 1\n10 0 1\n20 5 1\n",
  "0 0 1.5\n0 1 1.5\n1 0 1.5\n",
  "0 0 2\n1 0 2\n2 1 2\n",
  "0 0.5 2\n10 1.5 2\n20 2.5 2\n",
  "101.0 0.5 2.5\n205.0 1.5 0.5\n330.0 2.5 4.5\n",
  "1.01e+02 5.00e-01 2.50e+00\n2.05e+02 1.50e+00 5.00e-01\n",
])("whole numbers that may be ids or x are refused: %j", (contents) =>
  expectRefusal(read("p.txt", contents, { radius: 5 }), /Set id to 1 .* or x to 1 and y to 2/),
);

test.each([
  ["0.5,0,2\nNaN,0,2\n2.5,0,2\n", /p.txt:2: node 2 has no position/],
  ["NaN,0,2\n1.5,0,2\n2.5,0,2\n", /p.txt:1: node 1 has no position/],
  ["3 2\n0.5 0\n1.5 0\n2.5 0\n", /numbers of points and of dimensions/],
])("neither a gap nor a count becomes an id or a place: %j", (contents, message) =>
  expectRefusal(read("p.txt", contents, { radius: 5 }), message),
);
