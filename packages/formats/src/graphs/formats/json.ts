import { parseLenientJson } from "../../text/json.ts";
import { lineEndsIn } from "../../text/line-ends.ts";
import type { RawGraph } from "../raw-graph.ts";
import { refuseUnread } from "../unread-formats.ts";
import { readGeoJson } from "./geojson.ts";
import { readNodeLink } from "./node-link.ts";

function parseJson(graph: RawGraph, text: string): unknown {
  try {
    return parseLenientJson(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    graph.refuse(
      `this is not valid JSON: ${message.slice(0, 200)}`,
      position ? 1 + lineEndsIn(text.slice(0, Number(position))) : undefined,
    );
  }
}

/** Returns what kind of JSON it was. */
export function readJson(graph: RawGraph, text: string): string {
  const document = parseJson(graph, text);
  const fields: Record<string, unknown> = Object(document);
  if (!fields.nodes && (fields.features || /^(Feature(Collection)?|(Multi)?Point)$/.test(String(fields.type)))) {
    readGeoJson(graph, document);
    return "GeoJSON points";
  }
  if (fields.elements || /^\s*\[\s*\{\s*"(data|group)"/.test(text)) refuseUnread(graph, "Cytoscape JSON");
  if (fields.adjacency) refuseUnread(graph, "NetworkX's adjacency JSON");
  if (fields.type === "Topology") refuseUnread(graph, "TopoJSON");
  readNodeLink(graph, document);
  return "node-link JSON";
}
