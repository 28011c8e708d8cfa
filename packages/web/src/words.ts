// Text for the reports and the page alike. This file imports nothing, since the page runs in a browser.

/** The most characters of an id that a drawing has room for. */
export const LONGEST_ID = 14;

/** Cuts the middle out, since long ids often differ only at the end. */
export function clipped(text: string, length = LONGEST_ID): string {
  const characters = [...text];
  return characters.length > length
    ? [...characters.slice(0, length - 7), "…", ...characters.slice(-6)].join("")
    : text;
}

/** Joins the sentences that apply. */
export function sentences(...all: readonly (string | false | undefined)[]): string {
  return all.filter(Boolean).join(" ");
}

/** One label for faults that are too close together for one each. It names them in order, as far as they fit. */
export function mergedLabel(texts: readonly string[], longest: number): string {
  const labelOf = (named: number) =>
    texts.slice(0, named).join("; ") + (named < texts.length ? ` and ${texts.length - named} more` : "");
  let named = 1;
  while (named < texts.length && labelOf(named + 1).length <= longest) named++;
  return labelOf(named);
}

/** Such as m², or (m/s)². */
export function squaredUnit(unit: string): string {
  return `${/^\p{L}+$/u.test(unit) ? unit : `(${unit})`}²`;
}

/** A sensor's type, in words. */
export function sensorName(type: string): string {
  return type === "signal-strength" ? "signal strength" : type;
}
