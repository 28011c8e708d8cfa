import { range } from "@dackf/estimation";
import type { Report, Trace } from "../wire/step-messages.ts";

/** One node's part in a step. */
export interface Participation {
  /** The step that its filter stood at. Unless that is the step before, it was joining. */
  readonly known: number;
  /**
   * The neighbours that it heard in each phase. A node that reported has an entry for every phase.
   * One that died has only those on which another node's estimate depends.
   */
  readonly heard: readonly (readonly number[])[];
}

/** Who heard whom in a step. With the readings, it decides every estimate. A node with no part is undefined. */
export type Pattern = readonly (Participation | undefined)[];

export function isJoining(part: Pick<Participation, "known">, step: number): boolean {
  return part.known !== step - 1;
}

export function hasReported(part: Participation | undefined, lastPhase: number): part is Participation {
  return part?.heard.length === lastPhase + 1;
}

/**
 * Pieces a step's pattern together from the reports. A node that died before reporting still has a part if its
 * messages were used: its neighbours passed its trace on. Whoever left no trace heard everyone.
 */
export function patternFromReports(
  step: number,
  reports: ReadonlyMap<number, Report>,
  neighbours: readonly (readonly number[])[],
  lastPhase: number,
): Pattern {
  const traces = new Map<number, Trace>();
  for (const [sender, report] of reports) {
    for (const trace of report.traces) {
      const isHearsay = trace.node !== sender;
      if (isHearsay && reports.has(trace.node)) continue;
      if (trace.missed.length >= (traces.get(trace.node)?.missed.length ?? 0)) traces.set(trace.node, trace);
    }
  }
  const heardIn = (node: number, phase: number) => {
    const missed = traces.get(node)?.missed[phase];
    return missed?.length ? neighbours[node].filter((neighbour) => !missed.includes(neighbour)) : neighbours[node];
  };

  // A message of phase p depends on all that its sender heard in the phases before p.
  const phasesNeeded = neighbours.map((_, node) => (reports.has(node) ? lastPhase + 1 : -1));
  for (let phase = lastPhase; phase >= 0; phase--) {
    phasesNeeded.forEach((phases, node) => {
      if (phases <= phase) return;
      for (const sender of heardIn(node, phase)) phasesNeeded[sender] = Math.max(phasesNeeded[sender], phase);
    });
  }
  return phasesNeeded.map((phases, node) =>
    phases < 0
      ? undefined
      : { known: traces.get(node)?.known ?? step - 1, heard: range(phases).map((phase) => heardIn(node, phase)) },
  );
}

/** A pattern as it is stored: only what differs from everyone hearing everyone who took part. */
export interface PackedPattern {
  readonly absent?: readonly number[];
  readonly irregular?: readonly Trace[];
}

export function packPattern(
  step: number,
  pattern: Pattern,
  neighbours: readonly (readonly number[])[],
  lastPhase: number,
): PackedPattern {
  const absent: number[] = [];
  const irregular: Trace[] = [];
  pattern.forEach((part, node) => {
    if (!part) {
      absent.push(node);
      return;
    }
    const missed = part.heard.map((heard) =>
      heard.length === neighbours[node].length
        ? []
        : neighbours[node].filter((neighbour) => pattern[neighbour] && !heard.includes(neighbour)),
    );
    const isRegular = !isJoining(part, step) && missed.length > lastPhase && missed.every((list) => list.length === 0);
    if (!isRegular) irregular.push({ node, known: part.known, missed });
  });
  return { ...(absent.length > 0 && { absent }), ...(irregular.length > 0 && { irregular }) };
}

export function unpackPattern(
  step: number,
  { absent, irregular = [] }: PackedPattern,
  neighbours: readonly (readonly number[])[],
  lastPhase: number,
): Pattern {
  const away = new Set(absent);
  const traces = new Map(irregular.map((trace) => [trace.node, trace]));
  return neighbours.map((all, node) => {
    if (away.has(node)) return undefined;
    const present = away.size > 0 ? all.filter((neighbour) => !away.has(neighbour)) : all;
    const trace = traces.get(node);
    if (!trace) return { known: step - 1, heard: new Array<readonly number[]>(lastPhase + 1).fill(present) };
    const heard = trace.missed.map((missed) => present.filter((neighbour) => !missed.includes(neighbour)));
    return { known: trace.known, heard };
  });
}
