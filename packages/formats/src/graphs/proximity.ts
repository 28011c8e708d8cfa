import { type Link, range } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { TooManyLinks } from "./graph.ts";

/** So that a distance of exactly the radius counts, whatever the rounding. */
const SLACK = 1 + 1e-12;

/** Links every two points that are at most `radius` apart, by sweeping along their widest axis. */
export function linksWithin(points: readonly (readonly number[])[], radius: number): Link[] {
  const widths = range(points[0]?.length ?? 0).map((axis) => {
    const values = points.map((point) => point[axis]).sort((a, b) => a - b);
    return values[values.length - 1] - values[0];
  });
  const axis = widths.indexOf(Math.max(...widths));
  const order = range(points.length).sort((a, b) => points[a][axis] - points[b][axis]);
  const reach = radius * SLACK;
  const links: Link[] = [];
  order.forEach((a, place) => {
    for (let next = place + 1; next < order.length && points[order[next]][axis] - points[a][axis] <= reach; next++) {
      const b = order[next];
      let squares = 0;
      for (let i = 0; i < widths.length; i++) squares += (points[a][i] - points[b][i]) ** 2;
      if (squares <= reach * reach && links.push([a, b]) > FILE_LIMITS.links) throw new TooManyLinks();
    }
  });
  return links;
}
