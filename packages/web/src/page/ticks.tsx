import { shortNumber } from "@dackf/formats/figures";

/** Round values within `reach` of the middle, about `most` of them at most. */
export function ticks(middle: number, reach: number, most: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((2 * reach) / most));
  const gap = decade * ([1, 2, 5, 10].find((multiple) => (2 * reach) / (multiple * decade) <= most) ?? 10);
  const first = Math.ceil((middle - reach) / gap);
  return Array.from(
    { length: Math.max(0, Math.min(most + 1, Math.floor((middle + reach) / gap) - first + 1)) || 0 },
    (_, at) => (first + at) * gap,
  );
}

/** Far from zero, neighbouring ticks differ only in their last digits. */
export function tickLabel(value: number, reach: number): string {
  return shortNumber(value, 4 + Math.max(0, Math.ceil(Math.log10(Math.abs(value) / reach))));
}

/** The room, in pixels, that the labels of an upright axis need. */
export function labelRoom(middle: number, reach: number): number {
  return Math.max(44, ...ticks(middle, reach, 6).map((value) => 8 + 7 * tickLabel(value, reach).length));
}

interface Props {
  readonly values: readonly number[];
  readonly reach: number;
  readonly left: number;
  py(value: number): number;
}

export function UprightLabels({ values, reach, left, py }: Props) {
  return (
    <>
      {values
        .filter((value) => py(value) > 6)
        .map((value) => (
          <text key={value} class="tick" x={left - 5} y={py(value) + 4} text-anchor="end">
            {tickLabel(value, reach)}
          </text>
        ))}
    </>
  );
}
