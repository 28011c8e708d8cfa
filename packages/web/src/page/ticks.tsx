import { shortNumber } from "@dackf/formats/figures";

/** The room under a frame for its labels, in pixels. */
export const BOTTOM = 20;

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
  /** The frame's left edge, width and height, in pixels. */
  readonly frame: { readonly left: number; readonly inner: number; readonly tall: number };
  readonly across: readonly (readonly [pixel: number, label: string])[];
  /** The values up the side, whose labels suit this `reach`. */
  readonly up: readonly number[];
  readonly reach: number;
  py(value: number): number;
}

/** A drawing's grid, with the labels that have room. */
export function GridLines({ frame: { left, inner, tall }, across, up, reach, py }: Props) {
  const lines = [...across.map(([x]) => `M${x} 0V${tall}`), ...up.map((value) => `M${left} ${py(value)}h${inner}`)];
  return (
    <>
      {across
        .filter(([x, label]) => x < left + inner - 3.3 * label.length)
        .map(([x, label]) => (
          <text key={x} class="tick" x={x} y={tall + BOTTOM - 5} text-anchor="middle">
            {label}
          </text>
        ))}
      {up
        .filter((value) => py(value) > 6)
        .map((value) => (
          <text key={value} class="tick" x={left - 5} y={py(value) + 4} text-anchor="end">
            {tickLabel(value, reach)}
          </text>
        ))}
      <path class="grid" d={lines.join("")} />
    </>
  );
}
