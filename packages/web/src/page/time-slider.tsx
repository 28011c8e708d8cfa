import { useEffect, useState } from "preact/hooks";
import type { Picture } from "./feed.ts";

interface Props {
  readonly picture: Picture;
  /** The step that is asked for. By default, the last. */
  readonly step?: number;
  onStep(step: number): void;
}

export function TimeSlider({ picture: { status, frame, grid }, step = status.finishedSteps, onStep }: Props) {
  const [isPlaying, setPlaying] = useState(false);
  const last = status.finishedSteps;
  // A grid's steps are so short that one at a time would be a crawl.
  const stride = grid ? Math.ceil(grid.cycle / 4) : 1;
  // Each step is asked for once the one before it is on show.
  useEffect(() => {
    if (!isPlaying || frame.step !== step) return;
    if (step < last) onStep(Math.min(last, step + stride));
    else setPlaying(false);
  }, [isPlaying, frame.step, step]);
  const toggle = () => {
    if (!isPlaying && step >= last) onStep(1);
    setPlaying(!isPlaying);
  };
  return (
    <>
      <button type="button" class="steady" onClick={toggle}>
        {isPlaying ? "Pause" : "Play"}
      </button>
      <label class="slider">
        Time
        <input
          type="range"
          min={1}
          max={last}
          value={step}
          onInput={({ currentTarget }) => onStep(Number(currentTarget.value))}
        />
      </label>
    </>
  );
}
