import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { type Cell, count, csvText, shortNumber, type Table } from "@dackf/formats";
import { writeWhole } from "@dackf/runtime/folder";
import { escapeText, type Figure } from "../figures/figure.ts";

interface PageTable extends Table {
  /** By default, a column is set as text unless it holds a number. */
  readonly textColumns?: readonly number[];
  /** For each row, whether it is bad news. */
  readonly isBad?: readonly boolean[];
}

export type Block =
  | { readonly heading: string }
  | { readonly text: string }
  | { readonly banner: string; readonly tone: "good" | "bad" | "neutral"; readonly detail: string }
  | { readonly table: PageTable }
  | { readonly figure: Figure };

export interface Report {
  readonly title: string;
  readonly subtitle: string;
  readonly blocks: readonly Block[];
}

export const asFigures = (figures: readonly Figure[]): Block[] => figures.map((figure) => ({ figure }));

/** A paragraph for each text that there is. */
export const asParagraphs = (texts: readonly (string | false | undefined)[]): Block[] =>
  texts.flatMap((text) => (text ? [{ text }] : []));

/** Nothing, if there are no figures. */
export function section(heading: string, figures: readonly Figure[]): Block[] {
  return figures.length > 0 ? [{ heading }, ...asFigures(figures)] : [];
}

// A table that cannot fit the text's width spreads into both margins, and scrolls only if the window is too narrow.
const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 760px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.7rem } h2 { margin: 2.2rem 0 .5rem; font-size: 1.25rem; border-bottom: 1px solid #ddd } h3 { margin: 0; font-size: 1rem }
p { white-space: pre-line } header p, figcaption { color: #555 } header p { margin: .2rem 0 1rem } figcaption { font-size: .9rem }
figure { margin: 1.6rem 0; break-inside: avoid } svg { display: block; margin: .3rem 0 .5rem; max-width: 100%; height: auto }
.banner { border-left: 5px solid #8a8a8a; background: #f4f4f4; padding: .6rem 1rem; margin: 1rem 0 } .banner strong { display: block }
.good { border-color: #009e73; background: #eaf7f2 } .bad { border-color: #d55e00; background: #fdf0e7 }
.scroll { overflow-x: auto; margin: 1rem 0 1rem 50%; translate: -50%; width: min-content; min-width: 100%; max-width: calc(100vw - 3rem) }
table { border-collapse: collapse; font-size: .92rem; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: .25rem .55rem; border-bottom: 1px solid #e3e3e3; text-align: left; vertical-align: top } .number { text-align: right; white-space: nowrap }
tr.bad { color: #8f3f00; font-weight: 600 } a { color: #0072b2 }`;

function cellText(cell: Cell): string {
  if (typeof cell === "string") return escapeText(cell);
  if (cell === undefined || !Number.isFinite(cell)) return "–";
  return Number.isInteger(cell) && Math.abs(cell) < 1e15 ? count(cell) : shortNumber(cell, 4);
}

function tableHtml({ columns, rows, textColumns, isBad = [] }: PageTable): string {
  const isNumeric = columns.map((_, column) =>
    textColumns ? !textColumns.includes(column) : rows.some((row) => typeof row[column] === "number"),
  );
  const line = (tag: string, cells: readonly Cell[], isMarked = false) =>
    `<tr${isMarked ? ' class="bad"' : ""}>${cells.map((cell, column) => `<${tag}${isNumeric[column] ? ' class="number"' : ""}>${cellText(cell)}</${tag}>`).join("")}</tr>`;
  return `<div class="scroll"><table>${line("th", columns)}\n${rows.map((row, at) => line("td", row, isBad[at])).join("\n")}</table></div>`;
}

/** A command between backticks is set as code. */
function withCommands(text: string): string {
  return escapeText(text).replace(/`(dackf [\w -]+)`/g, "<code>$1</code>");
}

function blockHtml(block: Block): string {
  if ("heading" in block) return `<h2>${escapeText(block.heading)}</h2>`;
  if ("text" in block) return `<p>${withCommands(block.text)}</p>`;
  if ("table" in block) return tableHtml(block.table);
  if ("banner" in block)
    return `<div class="banner ${block.tone}"><strong>${escapeText(block.banner)}</strong>${withCommands(block.detail)}</div>`;
  const { name, title, caption, svg } = block.figure;
  const links = `<a href="figures/${name}.svg">SVG</a> · <a href="figures/${name}.csv">CSV</a>`;
  return `<figure id="${name}"><h3>${escapeText(title)}</h3>${svg}<figcaption>${escapeText(caption)} ${links}</figcaption></figure>`;
}

/** Writes report.html, which needs no other file and no network, and each figure as SVG and CSV. Returns its path. */
export function writeReport(folder: string, { title, subtitle, blocks }: Report): string {
  mkdirSync(join(folder, "figures"), { recursive: true });
  for (const block of blocks) {
    if (!("figure" in block)) continue;
    writeWhole(join(folder, "figures", `${block.figure.name}.svg`), block.figure.svg);
    writeWhole(join(folder, "figures", `${block.figure.name}.csv`), csvText(block.figure.data));
  }
  const path = join(folder, "report.html");
  writeWhole(
    path,
    `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${escapeText(title)}</title>
<style>${STYLE}</style>
<header><h1>${escapeText(title)}</h1><p>${escapeText(subtitle)}</p></header>
${blocks.map(blockHtml).join("\n")}
</html>
`,
  );
  return path;
}
