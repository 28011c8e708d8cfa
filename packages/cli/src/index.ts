// The library. What it exports must keep working in every later release.
export * from "./library/analysis.ts";
export * from "./library/errors.ts";
export * from "./library/filters.ts";
export * from "./library/scenarios.ts";
export * from "./library/statistics.ts";
export type * from "./library/types.ts";
