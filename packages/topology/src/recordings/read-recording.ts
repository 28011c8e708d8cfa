import { Readable } from "node:stream";
import { InputError, isInRange } from "@dackf/estimation";
import { parse } from "csv-parse";
import { unknownNode } from "../expand/node-index.ts";
import { defused } from "../files/csv-output.ts";
import { parseReal } from "../files/numbers.ts";
import { streamText } from "../files/text.ts";
import { LIMITS } from "../limits.ts";
import { StoredRecording } from "./stored-recording.ts";

const COLUMNS = ["step", "node", "component", "re", "im"];

export async function readRecording(
  path: string,
  ids: readonly string[],
  offsets: readonly number[],
  warn: (message: string) => void,
): Promise<StoredRecording> {
  const recording = new StoredRecording(offsets[ids.length]);
  const nodes = new Map([
    ...ids.map((id, node) => [id, node] as const),
    ...ids.map((id, node) => [defused(id), node] as const),
  ]);
  const text = Readable.from(streamText(path, { warn }));
  const rows = text.pipe(parse({ info: true, skip_empty_lines: true, relax_column_count: true }));
  text.on("error", (error) => rows.destroy(error));
  let header: string[] | undefined;
  for await (const { record, info } of rows as AsyncIterable<{ record: string[]; info: { lines: number } }>) {
    const refuse = (key: string, message: string): never => {
      throw new InputError(`${path}:${info.lines}: ${key}: ${message}`);
    };
    if (!header) {
      header = record;
      for (const name of COLUMNS) if (!header.includes(name)) refuse(name, "the header lacks this column");
      continue;
    }
    const [step, id, component, re, im] = COLUMNS.map((name) => record[header?.indexOf(name) ?? 0] ?? "");
    const node = nodes.get(id) ?? refuse("node", unknownNode(id, ids));
    const number = (key: string, cell: string, isValid: (value: number) => boolean) => {
      const value = parseReal(cell);
      return value !== undefined && isValid(value) ? value : refuse(key, `${cell} is not valid here`);
    };
    const row = recording.row(
      number("step", step, (value) => Number.isInteger(value) && value >= 1 && value <= LIMITS.steps),
    );
    const size = (offsets[node + 1] - offsets[node]) / 2;
    const at =
      offsets[node] +
      2 * (number("component", component, (value) => Number.isInteger(value) && value >= 1 && value <= size) - 1);
    row[at] = number("re", re, isInRange);
    row[at + 1] = number("im", im, isInRange);
  }
  return recording;
}
