import { range } from "@dackf/estimation";
import { count, figure, formatComplex, plural } from "@dackf/formats";
import { type ReplayRequest, replayFolder } from "@dackf/library/replay";
import type { Scenario } from "@dackf/protocol";
import type { StoredRun, Verification, WhatIf } from "@dackf/runtime";
import { EXIT } from "@dackf/runtime/terminal";
import { findingsOf, GridDigest, gridOf } from "@dackf/web/grid";
import { describeJudged, labelWithOptions, withDefences, withSquaredUnit } from "@dackf/web/labels";
import { print, printJson, remark, table, warn, writtenTable } from "../output/text.ts";

export interface ReplayFlags extends ReplayRequest {
  readonly json?: boolean;
}

export function replay(folder: string, flags: ReplayFlags): void {
  const replayed = replayFolder(folder, { ...flags, onWarning: warn });
  if ("whatIf" in replayed) showWhatIf(replayed.run, replayed.other, replayed.whatIf, flags);
  else showVerification(replayed.run, replayed.verification, flags);
}

function showVerification(run: StoredRun, result: Verification, { json, tolerance: allowed }: ReplayFlags): void {
  const { difference, steps, estimates, tolerance } = result;
  const spelt = (dual?: readonly number[]) =>
    dual
      ? range(dual.length / 2)
          .map((at) => formatComplex({ re: dual[2 * at], im: dual[2 * at + 1] }))
          .join(", ")
      : "no estimate";
  if (json) printJson(result);
  else if (difference) {
    print(
      `The replay differs first at step ${difference.step}, node ${difference.node}.`,
      `  recorded: ${spelt(difference.recorded)}`,
      `  replayed: ${spelt(difference.replayed)}`,
    );
  } else if (steps === 0) print("The run finished no step, so there is nothing to replay.");
  else {
    const reason = allowed === undefined ? `, as release ${run.manifest.release} wrote the folder` : "";
    const closeness = tolerance === 0 ? "bit for bit" : `to ${tolerance}${reason}`;
    print(`Replayed ${plural(steps, "step")}: all ${count(estimates)} estimates are the same, ${closeness}.`);
  }
  if (difference && allowed === undefined && run.foreignNodes().length > 0)
    (json ? remark : print)(
      "This run had nodes started by --node, which may round differently. To accept that, add --tolerance.",
    );
  if (difference) process.exitCode = EXIT.failed;
}

function showWhatIf(run: StoredRun, other: Scenario, result: WhatIf, { json }: ReplayFlags): void {
  if (json) {
    printJson({ ...other.filter, ...result });
    return;
  }
  const heading = `${plural(result.steps, "step")}, with the same readings and the same failures:`;
  const grid = gridOf(other);
  if (grid) {
    const request = { rivals: [other], mostWork: Number.POSITIVE_INFINITY };
    const { headline, detail, table: scores } = findingsOf(new GridDigest(run, run.survey(), grid, request));
    print(heading, "", scores ? writtenTable(scores) : headline, "", detail);
    return;
  }
  const name = ({ filter }: Scenario) =>
    withDefences(filter.shape ? labelWithOptions(filter) : `${filter.algorithm}, ${filter.weights}`, filter);
  const rows = [
    [`MSE as it ran: ${name(run.scenario)}`, result.recordedMse],
    [`MSE with ${name(other)}`, result.replayedMse],
    ["Mean square difference", result.meanSquareDifference],
  ] as const;
  print(
    heading,
    "",
    table([
      ["", ...other.components.map(withSquaredUnit)],
      ...rows.flatMap(([label, values]) =>
        values ? [[label, ...other.components.map((_, at) => figure(values[at]))]] : [],
      ),
    ]),
    ...(result.judgedSteps === undefined ? [] : ["", describeJudged(result.judgedSteps, result.steps)]),
  );
}
