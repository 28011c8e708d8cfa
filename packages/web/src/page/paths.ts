// SVG paths through pixels, some of which may be missing.
import type { Pair } from "../dashboard/messages.ts";

type Pixels = readonly (Pair | null)[];

const spelt = ([x, y]: Pair) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** It is broken where a pixel is missing. */
export function lineThrough(pixels: Pixels): string {
  return pixels.map((pixel, at) => (pixel ? `${pixels[at - 1] ? "L" : "M"}${spelt(pixel)}` : "")).join("");
}

export function dotsAt(pixels: Pixels): string {
  return pixels.map((pixel) => (pixel ? `M${spelt(pixel)}h0` : "")).join("");
}
