import { plural } from "../../text/words.ts";
import type { RawGraph } from "../raw-graph.ts";
import { numberAt } from "./lines.ts";

/** Version 1 of the format has plain variables, and version 2 the fields of a structure. */
const variable = (name: string) => String.raw`(?<![\w.])(?:\w+\.)?${name}`;

export const MATPOWER_BUSES = /^[ \t]*(?:\w+\.)?bus[ \t]*=[ \t]*(?:\[|\.\.\.)/m;

const BUS_TYPE = 1;
const ISOLATED = 4;
const BRANCH_STATUS = 10;

/** The columns that decide the graph, as code would name them. */
const DECISIVE = { bus: /:|\b(BUS_I|BUS_TYPE|1|2)\b/, branch: /:|\b([FT]_BUS|BR_STATUS|1|2|11)\b/ };

/** Stands for a line's end after "...", so that the row goes on and lines can still be counted. */
const CONTINUED = "\v";

function withoutComments(text: string): string {
  let depth = 0;
  const lines = text.split("\n").map((line) => {
    if (/^\s*[%#]\{\s*$/.test(line)) depth++;
    else if (depth > 0 && /^\s*[%#]\}\s*$/.test(line)) depth--;
    return depth > 0 ? "" : line;
  });
  return lines
    .join("\n")
    .replace(/'[^'\n]*'|[%#].*|\.\.\..*\n/g, (token) => (token[0] === "'" ? token : token[0] === "." ? CONTINUED : ""));
}

const lineEndsIn = (code: string) => code.split(/[\n\v]/).length - 1;

function matrixIn(graph: RawGraph, code: string, name: keyof typeof DECISIVE): { line: number; cells: string[] }[] {
  const lineAt = (index: number) => 1 + lineEndsIn(code.slice(0, index));
  const [assignment, again] = code.matchAll(new RegExp(String.raw`${variable(name)}\s*=(?!=)\s*`, "g"));
  if (!assignment) graph.refuse(`this MATPOWER case has no mpc.${name}`);
  const start = assignment.index + assignment[0].length;
  const body = /^\[([^[\]=]*)\][ \t]*(?:[;,\n]|$)/.exec(code.slice(start))?.[1];
  if (body === undefined) graph.refuse(`mpc.${name} must be a plain matrix, from "[" to "]"`, lineAt(start));
  const edits = code.matchAll(new RegExp(String.raw`${variable(name)}\(([^=\n]*)\)\s*=(?!=)`, "g"));
  const edit = again ?? [...edits].find(([, index]) => DECISIVE[name].test(index.replace(/^(\[.*?\]|[^,]*),/, "")));
  if (edit)
    graph.refuse(
      `this line changes mpc.${name}, and dackf runs no code. Write the case out with savecase`,
      lineAt(edit.index),
    );

  let line = lineAt(start);
  const rows = body.split(/(?<=[;\n])/).flatMap((row) => {
    const cells = row.match(/[^\s,;]+/g);
    const found = cells ? [{ line, cells }] : [];
    line += lineEndsIn(row);
    return found;
  });
  const uneven = rows.find(({ cells }) => cells.length !== rows[0].cells.length);
  if (uneven)
    graph.refuse(
      `this row of mpc.${name} has ${plural(uneven.cells.length, "column")}, but the first has ${rows[0].cells.length}`,
      uneven.line,
    );
  return rows;
}

/** Buses are nodes, by their numbers, and branches in service are links. */
export function readMatpower(graph: RawGraph, text: string): void {
  const code = withoutComments(text);
  const buses = matrixIn(graph, code, "bus");
  const names = /\.bus_name\s*=\s*\{((?:'[^'\n]*'|[^'}])*)\}/.exec(code)?.[1].match(/(?:'[^'\n]*')+/g);
  const isolated = new Set<string>();
  buses.forEach(({ line, cells }, at) => {
    const id = String(numberAt(graph, cells[0], line));
    const attributes = graph.declare(id, line);
    if (names?.length === buses.length) attributes.set("label", names[at].slice(1, -1).replaceAll("''", "'").trim());
    if (Number(cells[BUS_TYPE]) === ISOLATED) isolated.add(id);
  });
  const branches = matrixIn(graph, code, "branch");
  for (const { line, cells } of branches) {
    const [from, to] = [cells[0], cells[1]].map((cell) => String(numberAt(graph, cell, line)));
    const isOn = numberAt(graph, cells[BRANCH_STATUS] ?? "1", line) !== 0;
    if (isOn && !isolated.has(from) && !isolated.has(to)) graph.edge(from, to, line);
  }
  const off = branches.length - graph.edges.length;
  if (off > 0)
    graph.remarks.push(`left out ${off} ${off === 1 ? "branch that is" : "branches that are"} out of service`);
  if (/\.dcline\s*=\s*\[\s*\d/.test(code)) graph.remarks.push("DC lines are left out");
}
