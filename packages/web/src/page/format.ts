import type { Pair } from "../dashboard/messages.ts";

export function short(value: number, digits = 3): string {
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-3 || size >= Math.max(1e6, 10 ** digits))
      ? value.toExponential(digits - 1)
      : size >= 10 ** digits
        ? value.toFixed(0)
        : String(Number(value.toPrecision(digits)));
  return text.replace(/^-/, "−");
}

export function complex(pair: Pair | undefined): string {
  return pair ? `${short(pair[0], 4)} ${pair[1] < 0 ? "−" : "+"} ${short(Math.abs(pair[1]), 4)}j` : "–";
}

/** Cuts the middle out, since long ids often differ only at the end. */
export function clipped(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 7)}…${text.slice(-6)}` : text;
}
