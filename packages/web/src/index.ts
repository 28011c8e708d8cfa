export * from "./figures/chart.ts";
export type { Figure } from "./figures/figure.ts";
export * from "./figures/network.ts";
export * from "./figures/palette.ts";
export * from "./report/comparison-report.ts";
export * from "./report/page.ts";
export * from "./report/run-report.ts";
