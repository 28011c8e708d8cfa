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
