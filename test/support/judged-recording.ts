import { range } from "@dackf/estimation";
import { smallTopology } from "./live-cluster.ts";
import { put } from "./processes.ts";

/** Where the target is, in metres, at a time in seconds. */
export const positionAt = (time) => [3 * time, 5 - time];

/** Ten readings a second from four nodes, and a truth of the position alone, at four rows a second from 0.5 s on. */
export function judgedTopology(folder, { steps = 20, truth, ...settings } = {}) {
  const readings = range(steps).flatMap((at) =>
    range(4).map((node) => {
      const [x, y] = positionAt(at / 10);
      return [at / 10, node + 1, x + Math.sin(7 * at + node), y + Math.cos(5 * at * node)];
    }),
  );
  const track = range(steps).map((at) => [0.5 + at / 4, ...positionAt(0.5 + at / 4)]);
  put(folder, "readings.csv", ["time_s,node,re,im", ...readings].join("\n"));
  put(folder, "track.csv", ["time_s,x,y", ...track].join("\n"));
  return put(
    folder,
    "judged.json",
    smallTopology({
      steps,
      observations: { file: "readings.csv" },
      truth: { file: "track.csv", re: "x", im: "y", ...truth },
      ...settings,
    }),
  );
}
