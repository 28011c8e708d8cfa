import type { Complex } from "@dackf/estimation";

const UNSIGNED = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const REAL = new RegExp(`^[+-]?${UNSIGNED}$`, "i");
const IMAGINARY = new RegExp(String.raw`^([+-]?)\s*(?:(${UNSIGNED})?\s*\*?\s*[ij]|[ij]\s*\*?\s*(${UNSIGNED}))$`, "i");
const REAL_THEN_REST = new RegExp(String.raw`^([+-]?${UNSIGNED})\s*([+-].*)$`, "i");

/** No number needs more, and the patterns above slow down on long text. */
const LONGEST = 100;

function tidy(text: string): string {
  return text.trim().replace(/[−–]/g, "-");
}

/** Unlike `Number`, it takes neither an empty text, nor hexadecimal, nor "Infinity". */
export function parseReal(text: string): number | undefined {
  if (text.length <= LONGEST && REAL.test(text)) return Number.parseFloat(text);
  const plain = tidy(text);
  return plain.length <= LONGEST && REAL.test(plain) ? Number(plain) : undefined;
}

function parseImaginary(text: string): number | undefined {
  const match = IMAGINARY.exec(text);
  return match ? Number(`${match[1]}${match[2] ?? match[3] ?? 1}`) : undefined;
}

/** Reads 3, 2j, 1+2j, "1 + 2i" and (1+2j). */
export function parseComplex(text: string): Complex | undefined {
  const plain = tidy(text).replace(/^\(\s*(.*?)\s*\)$/, "$1");
  if (plain.length > LONGEST) return undefined;
  const real = parseReal(plain);
  if (real !== undefined) return { re: real, im: 0 };
  const imaginary = parseImaginary(plain);
  if (imaginary !== undefined) return { re: 0, im: imaginary };
  const parts = REAL_THEN_REST.exec(plain);
  const im = parts ? parseImaginary(parts[2]) : undefined;
  return parts && im !== undefined ? { re: Number(parts[1]), im } : undefined;
}

/** The short form that `parseComplex` reads back exactly. */
export function formatComplex({ re, im }: Complex): string {
  if (im === 0) return String(re);
  return re === 0 ? `${im}j` : `${re}${im < 0 ? "" : "+"}${im}j`;
}

const ANGLE = new RegExp(String.raw`^([+-]?)(${UNSIGNED})?\s*\*?\s*(?:pi|π)(?:\s*/\s*(${UNSIGNED}))?$`, "i");

/** Reads "pi", "-3pi/4" and "90deg" as radians. */
export function parseAngle(text: string): number | undefined {
  const plain = tidy(text).slice(0, LONGEST);
  const multiple = ANGLE.exec(plain);
  if (multiple) return (Number(`${multiple[1]}${multiple[2] ?? 1}`) * Math.PI) / Number(multiple[3] ?? 1);
  const degrees = /^(.*?)\s*(?:deg|°)$/i.exec(plain);
  const value = parseReal(degrees ? degrees[1] : plain);
  return degrees && value !== undefined ? (value / 180) * Math.PI : value;
}
