import { isComtrade } from "../comtrade/record-files.ts";
import type { ReadContext } from "../context.ts";
import { openTable } from "../tables/table-file.ts";
import { splitNames } from "../text/ids.ts";
import { quoted, suggestion } from "../text/words.ts";
import { findFiles } from "./find-files.ts";
import { findLayout, possibleNames } from "./find-header.ts";
import type { Naming } from "./header-reader.ts";
import { areForAllColumns, namesColumn } from "./markers.ts";
import { CONVENTIONS, type RecordingSpec } from "./spec.ts";
import type { TableLayout } from "./table-layout.ts";

/** Finds a recording's files, and the columns in each. */
export async function openTables(
  context: ReadContext,
  spec: RecordingSpec,
  owners: Pick<Naming, "ids" | "soleId">,
): Promise<TableLayout[]> {
  checkColumnsNamed(context, spec);
  const files = findFiles(context, spec.file);
  const layouts: TableLayout[] = [];
  for (const file of files) {
    if (/\.cf[gf]$/i.test(file.path) && (await isComtrade(file.path)))
      context.refuse(
        "file",
        `${file.path} is a COMTRADE record. To play it, name its three voltage channels in a topology's observations, as in phases: [1, 2, 3]. dackf check on the record lists its channels`,
      );
    const table = await openTable(file.path, { ...spec, note: context.note, warn: context.warn });
    layouts.push(findLayout(table, spec, { file, isOneOfMany: files.length > 1, ...owners }));
  }
  checkMarkedColumns(context, spec, layouts);
  return layouts;
}

/** Refuses markers of missing readings for a column that no table has. */
export function checkMarkedColumns(context: ReadContext, spec: RecordingSpec, layouts: readonly TableLayout[]): void {
  const columns = [...new Set(layouts.flatMap(({ header }) => header.cells))];
  const keys = areForAllColumns(spec.missing) ? [] : Object.keys(spec.missing ?? {});
  const unknown = keys.find((key) => !columns.some((column) => namesColumn(key, column)));
  if (unknown !== undefined)
    context.refuse("missing", `there is no column ${quoted(unknown)}. ${suggestion(unknown, columns)}`);
}

function checkColumnsNamed({ refuse }: ReadContext, spec: RecordingSpec): void {
  const [form, other] = (["value", "re", "magnitude"] as const).filter((key) => spec[key]);
  if (other) refuse(other, `give ${form} or ${other}, not both`);
  for (const [a, b] of [
    ["re", "im"],
    ["magnitude", "angle"],
  ] as const) {
    if (spec[a]?.length !== spec[b]?.length)
      refuse(spec[a] ? a : b, `${a} and ${b} go together, with as many columns each. For real readings, use value`);
  }
  if (spec.angle && !spec.convention) refuse("convention", `say how the angle is measured: ${CONVENTIONS.join(", ")}`);
  if (spec.valid && spec.valid[0] > spec.valid[1]) refuse("valid", "give the lowest valid value first");
}

/**
 * Returns a function that splits a list of columns at its commas, except those within a name that the first file has.
 * A command line cannot tell the two apart by itself.
 */
export async function columnSplitter(
  context: ReadContext,
  spec: Pick<RecordingSpec, "file" | "encoding" | "separator" | "sheet">,
): Promise<(list: string) => string[]> {
  const [{ path }] = findFiles(context, spec.file);
  const names = possibleNames(await openTable(path, { ...spec, note: context.note, warn: context.warn }));
  const isColumn = (text: string) => names.some((name) => namesColumn(text, name));
  return (list) => splitNames(list, isColumn).map((column) => column.trim());
}
