import { expect, test } from "vitest";
import { expectRefusal, read } from "./support.ts";

const point = (coordinates, properties, id) => ({
  type: "Feature",
  id,
  properties,
  geometry: { type: "Point", coordinates },
});
const collection = (features, rest) => JSON.stringify({ type: "FeatureCollection", features, ...rest });

test("GeoJSON gives longitude first, whatever its properties say, and only points are nodes", async () => {
  // At 60° north, a degree of longitude is 55.6 km, and one of latitude 111.2 km.
  const features = [
    point([0, 60, 12], { name: "a", code: "P", lat: 0, lon: 0 }),
    point([1, 60], { name: "b", code: "Q" }),
    point([0, 61], { name: "c", code: "R" }),
    { type: "Feature", properties: null, geometry: { type: "Polygon", coordinates: [] } },
  ];
  const { named, said } = await read("g.json", collection(features), { radius: 60 });
  expect([named, said]).toEqual(["a-b", expect.stringMatching(/skipped 1 feature other than points/)]);
  expect((await read("g", collection(features), { radius: 60, id: "Code" })).named).toBe("P-Q");
  expect((await read("g", collection(features))).said).toMatch(/give a radius/);
});

test("GeoJSON in a projected system is linked in that system's unit", async () => {
  const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::32633" } };
  const features = [point([10, 0], {}, 7), point([40, 40], {}, 8), point([10, 91], {}, 9)];
  expect((await read("g.geojson", collection(features, { crs }), { radius: 50 })).named).toBe("7-8");
});

test("GeoJSON's points count from 1 where their names repeat", async () => {
  const { ids, said } = await read("g", collection([point([0, 0], { name: "a" }), point([1, 1], { name: "a" })]));
  expect([ids, said]).toEqual([["1", "2"], expect.stringMatching(/count from 1/)]);
});

test.each([
  [[], /no points/],
  [[point([5e5, 4e6])], /not a longitude and latitude/],
  [[point([0, 0]), { type: "Feature", geometry: null }], /node 2 has no position/],
])("refuses bad GeoJSON: %#", (features, message) =>
  expectRefusal(read("g", collection(features), { radius: 1 }), message),
);

const CASE = `function mpc = grid
% mpc.bus = [ 9 9 ];
mpc.version = '2';
mpc.bus = [ % it's in kV
	10	3	0; 20	1	0;
	30, 1, ... the rest; is a remark ]
	  135/sqrt(3)
%	35	1	0;
	4.0e1	1	0
	50	4	0];
%{
mpc.branch = [ 10 40 ];
%}
mpc.branch = [
	10	20	0 0 0 0 0 0 0 0	1; 20	30	0 0 0 0 0 0 0 0	1;
	10	30	0 0 0 0 0 0 0 0	0;
	30	40	0 0 0 0 ...
	  0 0 0 0	1;
	40	50	0 0 0 0 0 0 0 0	1;
];
mpc.bus_name = { 'A 5%'; 'B''s'; 'C }'; 'D'; 'E  ' };
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 2;
`;

test("a MATPOWER case is its buses, and its branches in service", async () => {
  const { ids, named, said } = await read("case.txt", CASE);
  expect([ids.join(" "), named]).toEqual(["10 20 30 40 50", "10-20 20-30 30-40"]);
  expect(said).toMatch(/2 branches that are out of service/);
  expect((await read("case.m", CASE, { id: "label" })).ids).toEqual(["A 5%", "B's", "C }", "D", "E"]);
});

test.each([
  [`${CASE}mpc.branch(2, BR_STATUS) = 0;`, /case.m:23: this line changes mpc.branch/],
  [`${CASE}mpc.bus([1, 2], :) = [];`, /case.m:23: this line changes mpc.bus/],
  [CASE.replace("4.0e1\t1\t0", "40 1"), /case.m:9: this row of mpc.bus has 2 columns/],
  [CASE.replace("4.0e1", "30"), /case.m:9: duplicate id/],
  [CASE.replace("4.0e1", "41"), /leads to "40"/],
  [CASE.slice(0, CASE.indexOf("\t40\t50")), /mpc.branch must be a plain matrix/],
])("refuses a MATPOWER case that it cannot trust: %#", (contents, message) =>
  expectRefusal(read("case.m", contents), message),
);
