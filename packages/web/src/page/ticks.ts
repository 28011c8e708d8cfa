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
