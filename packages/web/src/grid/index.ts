// What the commands need to tell of a grid. It draws nothing, and so loads quickly.
export { findingsOf, type WrittenTable } from "./findings.ts";
export { GridDigest } from "./grid-digest.ts";
export { gridOf } from "./grid-of.ts";
export { GRID_LEAGUE_NOTE, gridLeagueTable } from "./league.ts";
