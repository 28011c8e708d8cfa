import { cooperationOf } from "@dackf/algorithms";
import { lastPhaseOf, type Scenario } from "../scenario.ts";
import type { Pattern } from "./pattern.ts";
import { ScriptedPatterns } from "./scripted-patterns.ts";

/**
 * Returns a function that turns each pattern of a run into the one that `other` would have had under the same
 * failures. Where the two send different messages, the record cannot say which of the other's would have arrived,
 * so the script does.
 */
export function patternTranslator(original: Scenario, other: Scenario): (pattern: Pattern) => Pattern {
  const talks = ({ filter }: Scenario) => cooperationOf(filter.algorithm) === "neighbours";
  const [lastPhase, otherLastPhase] = [original, other].map(({ filter }) => lastPhaseOf(filter));
  const sendAlike = lastPhase === otherLastPhase && !original.filter.shape === !other.filter.shape;
  if (talks(original) === talks(other) && sendAlike) return (pattern) => pattern;
  if (!talks(other)) {
    // A node that died in the step still takes part, since a central filter has its reading.
    const nobody = new Array<readonly number[]>(otherLastPhase + 1).fill([]);
    return (pattern) => pattern.map((part) => part && { ...part, heard: part.heard.length > lastPhase ? nobody : [] });
  }
  const scripted = new ScriptedPatterns(other);
  return (pattern) =>
    scripted.next(pattern.map((part) => (part && part.heard.length > lastPhase ? part.known : undefined)));
}
