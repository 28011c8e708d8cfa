import { shortNumber } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import type { Grid } from "@dackf/web/grid-of";

/** What `check` says of a three-phase model. */
export function gridRows({ steps, recorded }: Scenario, { frequency, sampleRate, script }: Grid): string[][] {
  const { sags, frequencies, jumps } = script;
  // The start's frequency and angles are in the script too, at step 1.
  const counts = [
    [new Set(sags.map(({ at }) => at)).size, "sag", "sags"],
    [frequencies.length - 1, "change of frequency", "changes of frequency"],
    [jumps.filter(({ at }) => at > 1).length, "jump of phase", "jumps of phase"],
  ] as const;
  const events = counts.flatMap(([count, one, many]) => (count > 0 ? `${count} ${count === 1 ? one : many}` : []));
  return [
    [
      "Grid",
      `${frequency} Hz, for ${shortNumber(steps / sampleRate, 4)} s at ${shortNumber(sampleRate, 6)} samples a second`,
    ],
    ...(recorded ? [] : [["Events", events.join(", ") || "none"]]),
  ];
}
