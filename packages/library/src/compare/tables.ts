import { join } from "node:path";
import type { Outcome, Score } from "@dackf/analysis";
import { csvText } from "@dackf/formats";
import { writeWhole } from "@dackf/runtime/folder";
import type { OutcomeGroup } from "@dackf/web";
import type { Sweep } from "./sweep.ts";

export function writeTables(folder: string, groups: readonly OutcomeGroup<Score>[], sweep?: Sweep): void {
  // Under nonlinear sensors, two tables have one more column. It comes last, so that no other moves.
  const hasBound = groups.some(({ outcomes }) => outcomes[0].basis);
  const ifBound = <Cell>(cell: Cell) => (hasBound ? [cell] : []);
  const write = (
    name: string,
    columns: readonly string[],
    cells: (outcome: Outcome, step: number) => (readonly number[])[] | undefined,
    tellsBasis = false,
  ) => {
    const rows = groups.flatMap(({ value, outcomes }) =>
      outcomes.flatMap((outcome) =>
        outcome.mse.flatMap((_, at) =>
          (cells(outcome, at) ?? []).map((values, c) => [
            outcome.scenario.filter.algorithm,
            at + 1,
            c + 1,
            ...values,
            ...(sweep ? [value] : []),
            ...(tellsBasis ? [outcome.basis] : []),
          ]),
        ),
      ),
    );
    if (rows.length > 0)
      writeWhole(
        join(folder, name),
        csvText({
          columns: [
            "algorithm",
            "step",
            "component",
            ...columns,
            ...(sweep ? [sweep.key] : []),
            ...(tellsBasis ? ["basis"] : []),
          ],
          rows,
        }),
      );
  };
  const scores = groups.flatMap(({ value, outcomes }) =>
    outcomes.map(({ scenario, settled, nees, numbers, lost }) => [
      scenario.filter.algorithm,
      settled[0]?.mean,
      settled[0]?.stderr,
      nees?.mean,
      numbers,
      ...(sweep ? [value] : []),
      ...ifBound(lost?.count),
    ]),
  );
  const columns = ["algorithm", "mse", "stderr", "nees", "numbers", ...(sweep ? [sweep.key] : []), ...ifBound("lost")];
  writeWhole(join(folder, "scores.csv"), csvText({ columns, rows: scores }));
  write("mse.csv", ["mse", "stderr"], ({ mse }, at) => mse[at]?.map(({ mean, stderr }) => [mean, stderr]));
  write("theory.csv", ["mse"], ({ theory }, at) => theory?.[at]?.map((mse) => [mse]), hasBound);
}
