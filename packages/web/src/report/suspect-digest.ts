import { defenceNames } from "@dackf/algorithms";
import { Baseline, type Diagnosis, Diagnostician, withDefenceReversed } from "@dackf/analysis";
import { canMeasure, canRun, type Scenario } from "@dackf/protocol";
import type { StoredRun, StoredStep } from "@dackf/runtime";
import { SuspectTrace } from "./suspect-figure.ts";

const MOST_DRAWN = 4;

/** What a report says of bad sensors: who they are, how they read, and what a defence does about them. */
export class SuspectDigest {
  readonly diagnosis: Diagnosis;
  readonly suspects: readonly string[];
  readonly traces: SuspectTrace[];
  /** The run with its defences reversed. Absent if no sensor is suspect, or its plug-in is not loaded. */
  readonly reversed?: { readonly baseline: Baseline; readonly label: string };

  constructor(run: StoredRun, scenario: Scenario, mostWork: number) {
    this.diagnosis = diagnosisOf(run, scenario);
    const { findings } = this.diagnosis;
    const suspects = [...new Set(findings.map(({ node }) => node))];
    this.suspects = suspects;
    this.traces = findings
      .slice(0, canMeasure(scenario) ? MOST_DRAWN : 0)
      .map((finding) => new SuspectTrace(scenario, finding, suspects));
    if (findings.length === 0 || !canRun(scenario)) return;
    const other = withDefenceReversed(scenario);
    const label = `with ${defenceNames(other.filter).join(" and ") || "no defence"}`;
    this.reversed = { baseline: new Baseline(scenario, other, () => mostWork), label };
  }

  add({ step, readings }: StoredStep): void {
    for (const trace of this.traces) trace.add(step, readings);
  }
}

/** The summary's, unless that is of other steps or from a release that made none. */
function diagnosisOf(run: StoredRun, scenario: Scenario): Diagnosis {
  const { steps, diagnosis } = run.summary() ?? {};
  const ids = new Set(scenario.nodes.map(({ id }) => id));
  if (steps === scenario.steps && diagnosis?.findings.every(({ node }) => ids.has(node))) return diagnosis;
  if (!canMeasure(scenario)) return { findings: [] };
  const diagnostician = new Diagnostician(scenario);
  for (const { step, readings } of run.steps({ upTo: scenario.steps })) diagnostician.add(step, readings);
  return diagnostician.diagnosis();
}
