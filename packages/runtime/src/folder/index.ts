export * from "./create.ts";
export * from "./files.ts";
export * from "./layout.ts";
export * from "./resumable.ts";
export * from "./run-tally.ts";
export { componentRows } from "./run-writer.ts";
export * from "./schemas.ts";
export * from "./stored-run.ts";
