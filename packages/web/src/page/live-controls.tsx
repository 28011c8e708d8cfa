import { shortNumber } from "@dackf/formats/figures";
import type { Overview } from "../dashboard/messages.ts";
import type { Commands } from "./commands.ts";
import type { Picture } from "./feed.ts";

const INTERVALS_MS = [1000, 500, 200, 100, 40, 0];
const LOSSES = [0, 0.05, 0.1, 0.25, 0.5, 0.9];

/** The half of the nodes that is drawn on the left. */
function leftHalf({ nodes }: Overview): string[] {
  return nodes
    .toSorted((a, b) => a.place[0] - b.place[0])
    .slice(0, Math.ceil(nodes.length / 2))
    .map(({ id }) => id);
}

export function LiveControls({
  picture: { status, frame, overview },
  commands,
}: {
  picture: Picture;
  commands: Commands;
}) {
  const isPaused = status.phase === "paused";
  const { pace, fault } = commands;
  return (
    <fieldset disabled={!commands.areAllowed} aria-label="Controls">
      <button type="button" class="steady" onClick={() => pace({ paused: !isPaused })}>
        {isPaused ? "Resume" : "Pause"}
      </button>
      <button type="button" onClick={() => pace({ step: true })}>
        One step
      </button>
      <label>
        Speed
        <select
          value={status.intervalMs}
          onChange={({ currentTarget }) => pace({ intervalMs: Number(currentTarget.value) })}
        >
          {[...new Set([...INTERVALS_MS, status.intervalMs])]
            .sort((a, b) => b - a)
            .map((ms) => (
              <option key={ms} value={ms}>
                {ms > 0 ? `${shortNumber(1000 / ms)} a second` : "flat out"}
              </option>
            ))}
        </select>
      </label>
      <fieldset disabled={overview.reach !== "neighbours" || overview.links.length === 0} aria-label="Faults of links">
        <label>
          Message loss
          <select value={frame.loss} onChange={({ currentTarget }) => fault({ loss: Number(currentTarget.value) })}>
            {[...new Set([...LOSSES, frame.loss])]
              .sort((a, b) => a - b)
              .map((loss) => (
                <option key={loss} value={loss}>
                  {shortNumber(100 * loss)}%
                </option>
              ))}
          </select>
        </label>
        <button
          type="button"
          title="Cut every link between the left half and the right"
          onClick={() => fault({ partition: [leftHalf(overview)] })}
        >
          Partition
        </button>
        <button type="button" onClick={() => fault({ heal: "all" })}>
          Heal all links
        </button>
      </fieldset>
    </fieldset>
  );
}
