import { sensorTypes } from "@dackf/estimation";
import { quoted, suggestion, withStop } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/source.ts";
import type { TopologySpec } from "../schema/topology.ts";
import type { NodeIndex } from "./node-index.ts";
import { DECLARED_REAL } from "./real-signals.ts";

export const isNonlinearType = (type: string) => type !== "linear" && type !== "none";

/** The type of each node's sensor. All else that a file says of a node with none is kept for when it gets one again. */
export function typesOf(source: Source, { sensors, nodes, real }: TopologySpec, index: NodeIndex): string[] {
  const checked = (type: string, path: Path) => {
    const known = sensorTypes();
    if (!known.includes(type)) {
      const advice = withStop(suggestion(type, known));
      fail(
        source,
        path,
        `there is no sensor ${quoted(type)}. ${advice} If it is a plug-in's, name that file with --plugin`,
      );
    }
    if (real && isNonlinearType(type))
      fail(
        source,
        path,
        `${DECLARED_REAL}, but this sensor's target is the complex position x + jy. Remove real. The sensor's readings are taken as real without it`,
      );
    return type;
  };
  const usual = checked(sensors.type ?? "linear", ["sensors", "type"]);
  const types = index.ids.map(() => usual);
  nodes.forEach(({ id, type }, place) => {
    if (type !== undefined) types[index.find(id, ["nodes", place, "id"])] = checked(type, ["nodes", place, "type"]);
  });
  if (types.every((type) => type === "none"))
    fail(source, ["sensors", "type"], "no node has a sensor. Give some of them type: linear, under nodes");
  return types;
}
