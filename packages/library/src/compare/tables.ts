import { join } from "node:path";
import type { Outcome } from "@dackf/analysis";
import { csvText } from "@dackf/formats";
import { writeWhole } from "@dackf/runtime/folder";
import type { OutcomeGroup } from "@dackf/web";
import type { Sweep } from "./sweep.ts";

export function writeTables(folder: string, groups: readonly OutcomeGroup[], sweep?: Sweep): void {
  const write = (
    name: string,
    columns: readonly string[],
    cells: (outcome: Outcome, step: number) => (readonly number[])[] | undefined,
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
          ]),
        ),
      ),
    );
    if (rows.length > 0)
      writeWhole(
        join(folder, name),
        csvText({ columns: ["algorithm", "step", "component", ...columns, ...(sweep ? [sweep.key] : [])], rows }),
      );
  };
  write("mse.csv", ["mse", "stderr"], ({ mse }, at) => mse[at]?.map(({ mean, stderr }) => [mean, stderr]));
  write("theory.csv", ["mse"], ({ theory }, at) => theory?.[at]?.map((mse) => [mse]));
}
