import * as z from "zod";
import { columnKey } from "../../tables/rows.ts";
import { plural } from "../../text/words.ts";
import { ID_NAMES } from "../cells.ts";
import { COORDINATE_NAMES } from "../positions.ts";
import type { RawGraph } from "../raw-graph.ts";
import { textOf } from "./node-link.ts";

const geometry = z.object({ type: z.string(), coordinates: z.array(z.unknown()).optional() });
const feature = z.object({
  id: z.unknown().optional(),
  properties: z.record(z.string(), z.unknown()).nullish(),
  geometry: geometry.nullable(),
});
const featuresSchema = z.union([
  z.object({ features: z.array(feature) }).transform(({ features }) => features),
  feature.transform((one) => [one]),
  geometry.transform((geometry): z.infer<typeof feature>[] => [{ geometry }]),
]);
const systemSchema = z.object({ crs: z.object({ properties: z.object({ name: z.string() }) }) });

/** GeoJSON is in degrees, unless an old file names another system. EPSG gives those in degrees the codes 4000 to 4999. */
function isProjected(document: unknown): boolean {
  const name = systemSchema.safeParse(document).data?.crs.properties.name;
  return name !== undefined && !/CRS:?(84|83|27)h?$|\b4\d{3}$/i.test(name);
}

/** Each point is a node. */
export function readGeoJson(graph: RawGraph, document: unknown): void {
  const features =
    featuresSchema.safeParse(document).data ?? graph.refuse('GeoJSON needs a list "features", each with a "geometry"');
  const [across, up] = isProjected(document) ? ["x", "y"] : ["longitude", "latitude"];
  const points = features.filter(({ geometry }) => !geometry || /^(Multi)?Point$/.test(geometry.type));
  const coordinateNames = COORDINATE_NAMES.flat(2);
  const nodes = points.flatMap(({ id, properties, geometry }) =>
    (geometry?.type === "MultiPoint" ? (geometry.coordinates ?? []) : [geometry?.coordinates]).map((place) => {
      const attributes = new Map<string, string>();
      for (const [name, value] of Object.entries(properties ?? {}))
        if (value !== null && !coordinateNames.includes(columnKey(name)))
          attributes.set(columnKey(name), textOf(value) ?? "");
      if (Array.isArray(place)) attributes.set(across, textOf(place[0]) ?? "").set(up, textOf(place[1]) ?? "");
      return { ownId: textOf(id), attributes };
    }),
  );
  const ids = [
    nodes.map(({ ownId }) => ownId),
    ...ID_NAMES.map((name) => nodes.map(({ attributes }) => attributes.get(name))),
  ].find((ids) => ids.every(Boolean) && new Set(ids).size === ids.length);
  nodes.forEach(({ attributes }, at) => {
    const declared = graph.declare(ids?.[at] ?? String(at + 1));
    for (const [name, value] of attributes) declared.set(name, value);
  });
  if (nodes.length === 0) graph.refuse("this GeoJSON has no points, and only points can be nodes");
  if (!ids) graph.remarks.push("the points have no id or name that tells them all apart, so they count from 1");
  if (points.length < features.length)
    graph.remarks.push(`skipped ${plural(features.length - points.length, "feature")} other than points`);
  if (across === "x") graph.remarks.push("its coordinates are projected, so a radius is in their unit");
  graph.needsRadius = true;
}
