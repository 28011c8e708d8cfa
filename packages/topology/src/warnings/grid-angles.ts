import { rounded } from "@dackf/formats";
import type { LoadContext } from "../context.ts";
import type { Path } from "../files/source.ts";
import type { ThreePhaseSpec } from "../schema/three-phase.ts";

/** Power engineers write angles in degrees, and a plain number is in radians. */
export function warnIfDegrees({ source, warn }: LoadContext, { angles, events = [] }: ThreePhaseSpec): void {
  const judge = (given: ThreePhaseSpec["angles"], path: Path, most: number) => {
    const values = typeof given === "number" ? [given] : Object.values(given ?? {});
    const large = values.find((radians) => Math.abs(radians) > most);
    if (large !== undefined)
      warn(
        `${source.locate(path)}: ${rounded(large, 4)} radians is ${rounded((large * 180) / Math.PI, 4)}°. A plain number is in radians, so write degrees with their unit, as in 20deg`,
      );
  };
  // A lead may be counted all the way round, but a jump takes the shorter way.
  judge(angles, ["model", "angles"], 2 * Math.PI);
  for (const [place, { jump }] of events.entries()) judge(jump, ["model", "events", place, "jump"], Math.PI);
}
