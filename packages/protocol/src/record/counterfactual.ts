import { ALGORITHM_TRAITS } from "@dackf/estimation";
import type { Scenario } from "../scenario.ts";
import type { Pattern } from "./pattern.ts";
import { ScriptedPatterns } from "./scripted-patterns.ts";

/**
 * Returns a function that turns each pattern of a run into the one that `other` would have had under the same
 * failures. A central or local run used no links, so its record cannot say which messages arrived: the script does.
 */
export function patternTranslator(original: Scenario, other: Scenario): (pattern: Pattern) => Pattern {
  const talks = ({ filter }: Scenario) => ALGORITHM_TRAITS[filter.algorithm].reach === "neighbours";
  if (talks(original) === talks(other)) return (pattern) => pattern;
  if (talks(original)) return (pattern) => pattern.map((part) => part && { ...part, heard: part.heard.map(() => []) });
  const scripted = new ScriptedPatterns(other);
  return (pattern) => scripted.next(pattern.map((part) => part?.known));
}
