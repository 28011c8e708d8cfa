import { count, figure, plural } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import { type Complaint, describeForeignNodes, type Summary } from "@dackf/runtime/folder";
import type { RunReport } from "@dackf/web";
import { withDefences, withSquaredUnit } from "@dackf/web/labels";
import { table, writtenTable } from "./text.ts";

/** A short account of a run: how it ended, and how accurate it was. */
export function describeRun(scenario: Scenario, summary: Summary): string[] {
  const { name, algorithm, steps, plannedSteps, messages, bytes, payloadBytes, lost, late, faultCount } = summary;
  const extent = summary.complete ? plural(steps, "step") : `${summary.state} after ${steps} of ${plannedSteps} steps`;
  const mishaps = [lost && `${lost} lost`, late && `${late} late`, faultCount && plural(faultCount, "fault")].filter(
    Boolean,
  );
  const payload = payloadBytes ? `, of which ${size(payloadBytes)} is payload` : "";
  return [
    `${name}: ${withDefences(algorithm, scenario.filter)} on ${plural(scenario.nodes.length, "node")}, ${extent}, ${figure(summary.stepsPerSecond, 3)} steps a second`,
    [`${count(messages)} messages between neighbours (${size(bytes)}${payload})`, ...mishaps].join(", "),
    ...describeForeignNodes(summary.foreignNodes ?? []),
    "",
    ...errorLines(scenario, summary),
    ...(scenario.note ? [scenario.note, ""] : []),
  ];
}

function size(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${figure(bytes / 1e6, 3)} MB`;
}

function errorLines({ components, system }: Scenario, { mse, nodes, steps, judgedSteps }: Summary): string[] {
  if (!mse) return [];
  const ranked = nodes
    .flatMap((node) => (node.mse ? [{ id: node.id, mse: node.mse }] : []))
    .sort((a, b) => a.mse[0] - b.mse[0]);
  const [best, worst] = [ranked[0], ranked[ranked.length - 1]];
  const rows = components
    .slice(0, mse.length)
    .map((label, at) => [withSquaredUnit(label), ...[mse, best.mse, worst.mse].map((values) => figure(values[at]))]);
  const title = `Mean square error${system.own ? " with the start-up" : ""}${judgedSteps ? `, over ${judgedSteps} of ${plural(steps, "step")}` : ""}`;
  return [table([[title, "all nodes", `best: node ${best.id}`, `worst: node ${worst.id}`], ...rows]), ""];
}

export function reportLines({ estimators, conclusion, path }: Omit<RunReport, "survey">): string[] {
  return [...(estimators ? [writtenTable(estimators), ""] : []), conclusion, "", `Report: ${path}`];
}

export function complaintLines(complaints: readonly Complaint[]): string[] {
  return complaints.flatMap(({ headline, detail }) => [headline, `  ${detail}`, ""]);
}
