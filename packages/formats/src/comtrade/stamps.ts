// Mends a record's stamps, in their own unit.
import { largest, smallest } from "../times/lists.ts";

/** After a stamp wraps, the gap that it leaves is less than this share of a full turn. */
const WRAPPED_GAP = 1 / 8;

/** The stamps with every wrap of their counter undone. Nothing if they go back for another reason. */
export function unwrapped(stamps: Float64Array): { stamps: Float64Array; wraps: number } | undefined {
  const known = stamps.filter((stamp) => !Number.isNaN(stamp));
  const extent = Math.max(0, largest(known)) - Math.min(0, smallest(known));
  // A counter has so many bits, or so many digits.
  const turn = Math.min(...[2, 10].map((base) => base ** Math.ceil(Math.log(extent + 0.5) / Math.log(base))));
  const result = stamps.slice();
  let [wraps, last] = [0, known[0]];
  for (const [at, stamp] of stamps.entries()) {
    if (Number.isNaN(stamp)) continue;
    if (stamp < last) {
      if (stamp + turn - last > WRAPPED_GAP * turn) return undefined;
      wraps++;
    }
    result[at] += wraps * turn;
    last = stamp;
  }
  return { stamps: result, wraps };
}

/** Each blank stamp falls between the known ones around it as `guide` does, or follows on from the nearest two. */
export function withBlanksFilled(stamps: Float64Array, guide: Float64Array): Float64Array {
  const known = stamps.map((stamp, at) => (Number.isNaN(stamp) ? -1 : at)).filter((at) => at >= 0);
  let next = 1;
  return stamps.map((stamp, at) => {
    if (!Number.isNaN(stamp)) return stamp;
    while (next < known.length - 1 && known[next] < at) next++;
    const [from, to] = [known[next - 1], known[next]];
    return stamps[from] + ((stamps[to] - stamps[from]) * (guide[at] - guide[from])) / (guide[to] - guide[from]);
  });
}
