/** Four significant digits, and a dash for no value. */
export function figure(value: number | undefined, digits = 4): string {
  if (value === undefined || Number.isNaN(value)) return "–";
  const size = Math.abs(value);
  if (size === 0 || size === Number.POSITIVE_INFINITY) return String(value);
  if (size < 1e-3 || size >= 1e7) return value.toExponential(digits - 1);
  return size >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits);
}
