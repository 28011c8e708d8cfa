// The readers of graphs and recordings are large, so each has an entry point of its own, to load when it is needed.
export * from "./context.ts";
export * from "./graphs/graph.ts";
export * from "./graphs/proximity.ts";
export * from "./graphs/spec.ts";
export * from "./limits.ts";
export * from "./recordings/spec.ts";
export * from "./tables/spec.ts";
export * from "./text/csv-output.ts";
export { readText } from "./text/decoding.ts";
export * from "./text/durations.ts";
export * from "./text/figures.ts";
export * from "./text/ids.ts";
export * from "./text/numbers.ts";
export * from "./text/safe-text.ts";
export * from "./text/words.ts";
export * from "./times/spec.ts";
export type { Interval } from "./times/time-grid.ts";
