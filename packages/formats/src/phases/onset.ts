import { median } from "../times/lists.ts";
import type { NodeVoltage } from "./node-voltage.ts";

/** In per unit: the change from one cycle to the next that is a disturbance, and that at which it is taken to begin. */
const [DISTURBED, BEGUN] = [0.05, 0.015];
/** Each is at least so many times the change between the first two cycles, which noise and a grid off its frequency make. */
const [DISTURBED_OVER_USUAL, BEGUN_OVER_USUAL] = [3, 2];

/** When a node's voltage first departs from that of the cycle before, for longer than a spike does. */
export function findOnset(node: NodeVoltage): number | undefined {
  const { cycle } = node;
  const { times } = node.phases[0].trace;
  const changes = times.map((time) => {
    const [now, before] = [node.at(time), node.at(time - cycle)];
    return now && before ? Math.hypot(now.re - before.re, now.im - before.im) : Number.NaN;
  });
  const first = changes.findIndex((change) => change >= 0);
  if (first < 0) return undefined;
  const steady = times.subarray(first).filter((time) => time < times[first] + cycle);
  const usual = median(changes.subarray(first, first + steady.length));
  const size = median(
    steady.map((time) => {
      const { re = 0, im = 0 } = node.at(time - cycle) ?? {};
      return Math.hypot(re, im);
    }),
  );
  const disturbed = Math.max(DISTURBED * size, DISTURBED_OVER_USUAL * usual);
  const begun = Math.max(BEGUN * size, BEGUN_OVER_USUAL * usual);
  // A fault on one phase makes a change that passes through zero twice in a cycle, so a quarter of a half cycle will do.
  const enough = Math.max(2, Math.ceil(steady.length / 8));
  const above = changes.map((change, at) => (change > disturbed ? at : -1)).filter((at) => at >= 0);
  let onset = above.find((at, place) => times[above[place + enough - 1]] - times[at] < cycle / 2);
  if (onset === undefined) return undefined;
  while (changes[onset - 1] > begun) onset--;
  return times[onset];
}
