import { appendFileSync } from "node:fs";
import { join } from "node:path";
import type { AlgorithmName } from "@dackf/algorithms";
import type { Estimates } from "@dackf/analysis";
import { InputError, range, type WeightRule } from "@dackf/estimation";
import { csvCell, figure, formatComplex, plural } from "@dackf/formats";
import { resultFolder } from "@dackf/library/result-folder";
import { withFilter } from "@dackf/library/with-filter";
import type { Scenario } from "@dackf/protocol";
import { componentRows, FILES, NODE_TABLE_HEADER, pluginChange, replayAs, StoredRun, verifyRun } from "@dackf/runtime";
import { pluginLabel, withSquaredUnit } from "@dackf/web/labels";
import { EXIT } from "../output/exit-codes.ts";
import { print, printJson, remark, table } from "../output/text.ts";

export interface ReplayFlags {
  readonly algorithm?: AlgorithmName;
  readonly weights?: WeightRule;
  readonly tolerance?: number;
  readonly out?: string;
  readonly json?: boolean;
}

export function replay(folder: string, flags: ReplayFlags): void {
  const run = new StoredRun(folder);
  const { algorithm = run.scenario.filter.algorithm, weights = run.scenario.filter.weights } = flags;
  const other = withFilter(run.scenario, { algorithm, weights });
  if (other !== run.scenario) {
    if (flags.tolerance !== undefined)
      throw new InputError("--tolerance is for checking the run's own filter: leave out --algorithm and --weights");
    compare(run, other, flags);
    return;
  }
  const change = pluginChange(run.scenario.filter);
  if (change) remark(`warning: ${change}`);
  if (flags.out !== undefined) replayAs(run, other, estimatesWriter(other, flags.out));
  verify(run, flags);
}

function verify(run: StoredRun, { json, tolerance: allowed }: ReplayFlags): void {
  const result = verifyRun(run, allowed);
  const { difference, steps, estimates, tolerance } = result;
  const spelt = (dual?: readonly number[]) =>
    dual
      ? range(dual.length / 2)
          .map((at) => formatComplex({ re: dual[2 * at], im: dual[2 * at + 1] }))
          .join(", ")
      : "no estimate";
  if (json) printJson({ ...result, warning: pluginChange(run.scenario.filter) });
  else if (difference) {
    print(
      `The replay differs first at step ${difference.step}, node ${difference.node}.`,
      `  recorded: ${spelt(difference.recorded)}`,
      `  replayed: ${spelt(difference.replayed)}`,
    );
  } else {
    const reason = allowed === undefined ? `, as release ${run.manifest.release} wrote the folder` : "";
    const closeness = tolerance === 0 ? "bit for bit" : `to ${tolerance}${reason}`;
    print(
      `Replayed ${plural(steps, "step")}: all ${estimates.toLocaleString("en-US")} estimates are the same, ${closeness}.`,
    );
  }
  if (difference && allowed === undefined && run.foreignNodes().length > 0)
    (json ? remark : print)(
      "This run had nodes started by --node, which may round differently. To accept that, add --tolerance.",
    );
  if (difference) process.exitCode = EXIT.failed;
}

function compare(run: StoredRun, other: Scenario, { out, json }: ReplayFlags): void {
  const result = replayAs(run, other, out === undefined ? undefined : estimatesWriter(other, out));
  if (json) {
    printJson({ ...other.filter, ...result });
    return;
  }
  const name = ({ filter }: Scenario) =>
    filter.shape ? pluginLabel(filter) : `${filter.algorithm}, ${filter.weights}`;
  const rows = [
    [`MSE as it ran: ${name(run.scenario)}`, result.recordedMse],
    [`MSE with ${name(other)}`, result.replayedMse],
    ["Mean square difference", result.meanSquareDifference],
  ] as const;
  print(
    `${plural(result.steps, "step")}, with the same readings and the same failures:`,
    "",
    table([
      ["", ...other.components.map(withSquaredUnit)],
      ...rows.flatMap(([label, values]) => (values ? [[label, ...values.map((value) => figure(value))]] : [])),
    ]),
  );
}

function estimatesWriter({ nodes, name }: Scenario, out: string): (step: number, estimates: Estimates) => void {
  const path = join(resultFolder(name, out), FILES.estimates);
  const cells = nodes.map(({ id }) => csvCell(id));
  appendFileSync(path, `${NODE_TABLE_HEADER}\n`);
  return (step, estimates) =>
    appendFileSync(
      path,
      estimates
        .map((estimate, node) =>
          estimate ? componentRows(`${step},${cells[node]},`, estimate, 0, estimate.length) : "",
        )
        .join(""),
    );
}
