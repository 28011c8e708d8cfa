// Numbers for people to read. `formatComplex` writes those that must be read back exactly.

/** The nearest number with so many significant digits. */
export function rounded(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** So many significant digits, with trailing zeros so that a table's columns agree, and a dash for no value. */
export function figure(value: number | undefined, digits = 4, exponentFrom = 1e7): string {
  if (value === undefined || Number.isNaN(value)) return "–";
  const size = Math.abs(value);
  if (size === 0 || size === Number.POSITIVE_INFINITY) return String(value);
  if (size < 1e-3 || size >= Math.max(exponentFrom, 10 ** digits)) return value.toExponential(digits - 1);
  return rounded(size, digits) >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits);
}

/** A figure trimmed for a page or a drawing, where room is short, and with a true minus sign. */
export function shortNumber(value: number, digits = 3): string {
  return figure(value, digits, 1e6)
    .replace(/(?:\.0*|(\.\d*?)0+)(?=e|$)/, "$1")
    .replace("e+", "e")
    .replace(/^-/, "−");
}
