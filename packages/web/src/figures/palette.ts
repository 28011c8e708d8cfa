import type { Algorithm } from "@dackf/estimation";

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
export const COLOURS = {
  blue: "#0072b2",
  vermilion: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  orange: "#e69f00",
  sky: "#56b4e9",
  black: "#222222",
  grey: "#8a8a8a",
} as const;

export type Dash = "solid" | "dashed" | "dotted" | "dash-dot";

/** Each algorithm looks the same in every figure, and differs from the others in more than colour. */
export const ALGORITHM_STYLES: Readonly<Record<Algorithm, { colour: string; dash: Dash; symbol: string }>> = {
  "d-ackf": { colour: COLOURS.blue, dash: "solid", symbol: "circle" },
  "d-ackf-information": { colour: COLOURS.sky, dash: "dash-dot", symbol: "star" },
  "d-ckf": { colour: COLOURS.vermilion, dash: "solid", symbol: "square" },
  "diffusion-kf": { colour: COLOURS.purple, dash: "dash-dot", symbol: "triangle" },
  "central-ackf": { colour: COLOURS.green, dash: "dashed", symbol: "diamond" },
  "central-ckf": { colour: COLOURS.orange, dash: "dashed", symbol: "wye" },
  "local-ackf": { colour: COLOURS.grey, dash: "dotted", symbol: "cross" },
};
