import { join } from "node:path";
import { connectedComponents, neighbourLists } from "@dackf/estimation";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { REFERENCE } from "../../../../test/support/resources.ts";
import { expectRefusal, graphIn, read } from "./support.ts";

test.skipIf(!REFERENCE).each([
  ["mote_locs.txt", { radius: 6 }, 54, 91, 1],
  ["mote_locs.txt", { radius: 5 }, 54, 61, 4],
  ["Abilene.gml", {}, 11, 14, 1],
  ["Abilene.json", {}, 11, 14, 1],
  ["Geant2012.graphml", {}, 40, 61, 1],
  ["Airtel.graphml", {}, 16, 26, 1],
  ["lanl_routes.edgelist", {}, 1358, 1363, 11],
  ["miserables.graphml", {}, 77, 254, 1],
])("the public %s %j has its known counts", async (name, settings, ...counts) => {
  const { nodes, links } = await graphIn(join(REFERENCE, "data/graphs", name), settings);
  expect([nodes.length, links.length, connectedComponents(neighbourLists(nodes.length, links)).length]).toEqual(counts);
});

const EDGES = '<edge source="a" target="b"/><edge source="b" target="c"/>';

test.each([
  [
    "g.graphml",
    `<graphml><key id="k" attr.name="X"/><key id="l" attr.name="y"/><graph><node id="a"><data key="k">1</data><data key="l">2</data></node><node id="b"/><node id="c"/>${EDGES}</graph></graphml>`,
    [1, 2],
  ],
  [
    "yed.graphml",
    `<graphml xmlns:y="y"><key id="d" yfiles.type="nodegraphics"/><graph><node id="box"><graph><node id="a"><data key="d"><y:ShapeNode><y:Geometry x="0" y="0" width="2" height="4"/><y:NodeLabel>A<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></node><node id="b"/><node id="c"/>${EDGES}</graph></graphml>`,
    [1, -2],
  ],
  [
    "g.gexf",
    `<gexf xmlns:viz="v"><graph><nodes><node id="a"><viz:position x="1" y="2"/></node><node id="b"/><node id="c"/></nodes><edges>${EDGES}</edges></graph></gexf>`,
    [1, 2],
  ],
  [
    "g.gml",
    'graph [ # a remark\n node [ id "a" graphics [ x 1 y 2 ] ] node [ id "b" ] node [ id "&#99;" ] edge [ source "a" target "b" ] edge [ source "c" target "b" ] ]',
    [1, 2],
  ],
  ["g.GV", 'graph { a [pos="1,2!"]; b -- { a c } }', [1, 2]],
  [
    "no-extension",
    '{"nodes": [{"id": "a", "pos": [1, 2]}, {"id": "b", "w": NaN}, {"id": "c"}], "edges": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}',
    [1, 2],
  ],
  [
    "d3.json",
    '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
  ],
  ["g.edgelist", "# from NetworkX\na b {'weight': 1, 'colour': 'red'}\nb c {}\n"],
  [
    "gephi.csv",
    iconv.encode("My lab\r\n\r\nWeight;TARGET;Source;\r\n1,5;b;a;\r\n2;c;b;\r\n;;;\r\nTotal\r\n", "utf-16le", {
      addBOM: true,
    }),
  ],
  ["pandas.csv", ",a,b,c\na,0,1,0\nb,1,0,2.5\nc,0,2.5,0\n"],
  ["shuffled.csv", "c,b,a,name\n0,1,0,a\n1,0,1,b\n0,1,0,c\n"],
  ["r.txt", '"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n'],
  ["headed.csv", "a,b,c\n0,1,0\n1,0,1\n0,1,0\n"],
])("%s is the line a – b – c", async (name, contents, position) => {
  const { nodes, named } = await read(name, contents);
  expect([named, nodes.length, nodes.find(({ id }) => id === "a").position]).toEqual(["a-b b-c", 3, position]);
});

test.each([
  ["a bare matrix", "0 1 0\n1 0 1\n0 1 0\n", "1-2 2-3"],
  ["three weighted links, which are also a square", "0 1 5\n1 2 3\n2 0 1\n", "0-1 0-2 1-2"],
  ["NumPy's floats", "1.000e+00 2.000e+00\n2.000e+00 1.000e+01\n1.000e+01 1.000e+00\n", "1-10 1-2 10-2"],
  ["pandas' links, with its index", ",u,v\n0,1,2\n1,2,3\n2,3,1\n", "1-2 1-3 2-3"],
  ["numbered links", "edge_id,from_node,to_node\n10,1,2\n11,2,3\n", "1-2 2-3"],
  ["pandas' matrix, without its index", "0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0-1 1-2"],
  ["a header of other words", "left,right\n1,2\n2,3\n3,4\n", "1-2 2-3 3-4"],
])("reads %s", async (_, contents, named) => expect((await read("g.txt", contents)).named).toBe(named));

test("it says what it merged and dropped", async () => {
  const { named, said } = await read("g.dot", "digraph { a -> b; b -> a; a -> a; A -> b }");
  expect(named).toBe("A-b a-b");
  expect(said).toMatch(
    /direction is dropped.*merged 1 parallel link.*1 link from a node to itself.*"a" and "A" count as two/s,
  );
});

test("latitude and longitude are linked in kilometres, across the date line too", async () => {
  // A degree of the equator is 111.195 km.
  const places = "Name;Lat;Lon\na;0;179,5\nb;0°00'00N;179°30'W\nc;1,0;-179,5\n";
  expect((await read("p.csv", places, { radius: 111.2 })).named).toBe("a-b b-c");
  const { named, nodes } = await read("p.csv", places, { radius: 111.1 });
  expect(named).toBe("");
  expect(nodes[1].position[0] - nodes[0].position[0]).toBeCloseTo(111.2, 1);
});

test.each([
  ["id,Latitude (deg),Longitude (deg)\na,48,2\nb,48.01,2\nc,45,5\n", "a-b"],
  ["id,lat_deg,lon_deg\na,48,2\nb,48.01,2\nc,45,5\n", "a-b"],
  ["x [m],y [m],z [m]\n0,0,7\n1,4,7\n50,7,9\n", "1-2"],
])("units in a header hide no coordinate, and a height is no id: %#", async (contents, named) =>
  expect((await read("p.csv", contents, { radius: 5 })).named).toBe(named),
);

test("labels and other columns can be the ids", async () => {
  expect(
    (
      await read("g.gml", 'graph [ node [ id 0 label "p" ] node [ id 1 label "q" ] edge [ source 0 target 1 ] ]', {
        id: "label",
      })
    ).named,
  ).toBe("p-q");
  expect(
    (await read("p.csv", "id,mast,e,n\n1,p,0,0\n2,q,3,4\n", { id: "Mast", x: "e", y: "n", radius: 5 })).named,
  ).toBe("p-q");
});

test.each([
  ["p.txt", "1 0.5 2\n2 1.5 3\n", {}, /looks like a table of positions. Give a radius/],
  ["p.csv", "id,x,y\na,1,2\nb,,3\n", { radius: 1 }, /p.csv:3: node b has no position/],
  ["p.csv", "id,lat,lon\na,91,2\n", { radius: 1 }, /p.csv:2: .*not a longitude and latitude/],
  ["p.csv", "id,x,y\na,1,2\na,2,3\n", { radius: 1 }, /p.csv:3: duplicate id/],
  ["e.csv", ",2\n2,3\n3,4\n4,5\n", {}, /e.csv:1: a link needs two ids/],
  ["e.csv", "left,right\na,b\nb,c\n", {}, /e.csv:1: .*may be a header or a link/],
  ["e.csv", ",p,q\n0,1,2\n1,2,3\n2,3,1\n", {}, /e.csv:1: it is not clear which/],
  ["e.txt", "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", {}, /e.txt:1: .*cut short/],
  ["e.txt", "1 2 3\n2 3 4\n3 4\n4 1\n", {}, /e.txt:3: this may list each node's neighbours/],
  ["p.txt", "1 0 0\n2 10 0\n3 20 5\n4 7 9\n", {}, /Give a radius/],
  ["p.csv", "id,breite,länge\na,48,2\nb,45,5\n", { radius: 5 }, /say which columns/],
  ["p.txt", "id x y z\na 1 2 3\nb   2 3\n", { radius: 5 }, /p.txt:3: .*which cell is blank/],
  ["m.txt", "n a b c\na 0 1 0\nb   0 1\nc     0\n", {}, /blank cells/],
  ["m.csv", "0,1,0,1\n1,0,1,0\n0,1,0,1\n", {}, /not square/],
  ["g.graphml", '<graphml>\n<graph>\n<node id="a">\n</graph></graphml>', {}, /g.graphml:4: this is not valid XML/],
  ["g.graphml", '<!DOCTYPE x [<!ENTITY a "b">]><graphml/>', {}, /entities/],
  ["g.graphml", '<graphml><graph><node id="a"/><edge source="a" target="z"/></graph></graphml>', {}, /leads to "z"/],
  ["g.gml", "graph [\n node [ id 1 ]\n", {}, /not valid GML/],
  ["g.dot", "graph {\n a -- \n}", {}, /g.dot:3: this is not valid DOT/],
  ["g.xlsx", Buffer.from("PK\x03\x04"), {}, /Excel workbook/],
])("refuses a bad %s: %#", async (name, contents, settings, message) => {
  await expectRefusal(read(name, contents, settings), message);
});

test.each([
  ['"a" + "1" -- "b" +\n "2"', "a1-b2"],
  ['"say \\"a\\"" -- "b\\\nc" -- "d\\e"', 'bc-d\\e bc-say "a"'],
  ['<<b>a</b>> -- b [label=<<i>"x</i>>]', "<b>a</b>-b"],
  ['a:p:n -- b : "q" -- c:sw', "a-b b-c"],
  ['a /* -- z */ -- // z\n b\n# 1 "z"\n b -- "c // d"', "a-b b-c // d"],
  ["a -- subgraph s { b -- c } -- d", "a-b a-c b-c b-d c-d"],
  ["subgraph cluster { rank=same; a b } -- { c; { d } }", "a-c a-d b-c b-d"],
  ['NODE [shape=box] edge [] graph [a=1; b=2,] a [x=1][y=2] a\n--\n"node" [bold, len=1e-3]', "a-node"],
  ["a, b:p, c -- d", "a-d b-d c-d"],
  ["é -- 北 -- -1.50 -- .5", "-1.50-.5 -1.50-北 é-北"],
])("DOT's %j has the links %s", async (body, links) => {
  const { named, ids } = await read("g", `strict graph "G" {\n${body}\n}`);
  expect(named).toBe(links);
  expect(ids.filter((id) => !links.includes(id))).toEqual([]);
});

test("a chain in DOT may be as long as its limit", async () => {
  const chain = Array.from({ length: 2001 }, (_, node) => node).join(" -- ");
  expect((await read("g.dot", `graph { ${chain} }`)).links).toHaveLength(2000);
});

test.each([
  ['graph {\n a -- "b\n}', /g.dot:2: .*unmatched/],
  ["graph {\n a -- b\n", /never closed/],
  ["graph {\n a -- b [x=1\n c -- d }", /g.dot:2: /],
  ["graph { a.b -- c }", /not valid DOT/],
  ["graph { a } graph { b }", /there are 2/],
  [`graph ${"{".repeat(5000)}`, /nested more than/],
  [`graph { ${"a -- ".repeat(50_000)} b }`, /chains more than/],
])("refuses bad DOT: %#", (contents, message) => expectRefusal(read("g.dot", contents), message));

test.each([
  [
    "g.graphml",
    `<graphml><key id="e" for="edge" attr.name="x"><default>9</default></key><key id="k" for="node" attr.name="x"><default>1</default></key><key id="l" attr.name="y"><default>2</default></key><graph><node id="a"/><node id="b"><data key="k">5</data></node></graph></graphml>`,
  ],
  [
    "g.gexf",
    `<gexf><graph><attributes class="node"><attribute id="0" title="x"><default>1</default></attribute><attribute id="1" title="y"><default>2</default></attribute></attributes><nodes><node id="a"/><node id="b"><attvalues><attvalue for="0" value="5"/></attvalues></node></nodes></graph></gexf>`,
  ],
])("the defaults of %s apply where a node has no value", async (name, contents) =>
  expect((await read(name, contents)).nodes.map(({ position }) => position.join())).toEqual(["1,2", "5,2"]),
);

test("GML's entities apply, once each", async () => {
  const nodes = 'node [ id 1 label "Z&uuml;rich &Eacute;&#x5317;" ] node [ id 2 label "AT&T &amp;lt; R&copy" ]';
  expect((await read("g.gml", `graph [ ${nodes} ]`, { id: "label" })).ids).toEqual(["Zürich É北", "AT&T &lt; R&copy"]);
});

test.each([
  ["g.txt", "a b 0\nb c 2\n"],
  ["g.txt", "a b {'weight': 0.0}\nb c {}\n"],
  ["g.dot", "graph { a -- b; edge [weight=0]; { b -- c } }"],
  ["g.dot", "graph { a -- b [weight=0]; b -- c }"],
  [
    "g.gml",
    'graph [ node [ id "a" ] node [ id "b" ] node [ id "c" ] edge [ source "a" target "b" weight 0 ] edge [ source "b" target "c" ] ]',
  ],
  [
    "g.json",
    '{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [{"source": "a", "target": "b", "weight": 0}, {"source": "b", "target": "c"}]}',
  ],
  [
    "g.gexf",
    '<gexf><graph><nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges><edge source="a" target="b" weight="0"/><edge source="b" target="c"/></edges></graph></gexf>',
  ],
  [
    "g.graphml",
    '<graphml><key id="w" for="edge" attr.name="weight"><default>0</default></key><graph><node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/><edge source="b" target="c"><data key="w">1</data></edge></graph></graphml>',
  ],
])("a link of weight 0 in %s is kept, and it says so: %#", async (name, contents) => {
  const { named, said } = await read(name, contents);
  expect(named).toBe("a-b b-c");
  expect(said).toMatch(/weights are dropped; kept 1 link of weight 0/);
});

test("a matrix's 0 is no link, and only a file with weights is told of them", async () => {
  expect((await read("g.csv", "0,2,0\n2,0,1\n0,1,0\n")).said).toMatch(/weights are dropped; an entry of 0 is no link/);
  expect((await read("g.csv", "0,1,0\n1,0,1\n0,1,0\n")).said).not.toMatch(/weight/);
});
