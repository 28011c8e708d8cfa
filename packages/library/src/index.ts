// The library. What it exports must keep working in every later release.
export * from "./public/analysis.ts";
export * from "./public/calibration.ts";
export * from "./public/comtrade.ts";
export * from "./public/errors.ts";
export * from "./public/filters.ts";
export * from "./public/fit.ts";
export * from "./public/replay.ts";
export * from "./public/scenarios.ts";
export * from "./public/statistics.ts";
export type * from "./public/types.ts";
