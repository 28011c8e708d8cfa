import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { CRAMER_RAO, type TheoryStep } from "@dackf/analysis";
import { hasNonlinearSensors } from "@dackf/estimation";
import { csvCell, csvText } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import { writeWhole } from "@dackf/runtime/folder";

/** Under nonlinear sensors the rows hold a bound, which has no mean error, and a last column says so. */
export function tableWriter(
  folder: string,
  { nodes, system }: Scenario,
): (algorithm: string, step: TheoryStep) => void {
  const [network, byNode] = ["theory.csv", "theory-by-node.csv"].map((name) => join(folder, name));
  const cells = nodes.map(({ id }) => csvCell(id));
  const isBound = hasNonlinearSensors(system);
  const [heading, basis] = isBound ? [",basis", `,${CRAMER_RAO}`] : ["", ""];
  const meanErrorCells = (parts: readonly number[], c: number) =>
    isBound ? "," : `${parts[2 * c]},${parts[2 * c + 1]}`;
  appendFileSync(network, `algorithm,step,component,mse${heading}\n`);
  appendFileSync(byNode, `algorithm,step,node,component,mse,meanErrorRe,meanErrorIm${heading}\n`);
  return (algorithm, { step, mse = [], nodes: errors }) => {
    appendFileSync(network, mse.map((value, c) => `${algorithm},${step},${c + 1},${value}${basis}\n`).join(""));
    const rows = errors.flatMap(
      (node, at) =>
        node?.mse.map(
          (value, c) =>
            `${algorithm},${step},${cells[at]},${c + 1},${value},${meanErrorCells(node.meanError, c)}${basis}\n`,
        ) ?? [],
    );
    appendFileSync(byNode, rows.join(""));
  };
}

export function writeBound(folder: string, bound: readonly TheoryStep["mse"][]): void {
  const rows = bound.flatMap((mse = [], at) => mse.map((value, c) => [at + 1, c + 1, value]));
  writeWhole(join(folder, "bound.csv"), csvText({ columns: ["step", "component", "mse"], rows }));
}
