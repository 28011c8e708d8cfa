import { join } from "node:path";
import { range } from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { strToU8, zipSync } from "fflate";
import { put, scratch } from "../../../../test/support/processes.ts";

/** Each step's real and imaginary parts, with nothing for a missing reading. */
export const rowsOf = (recording) =>
  range(recording.steps).map((at) =>
    Array.from(recording.readingsAt(at + 1), (value) => (Number.isNaN(value) ? undefined : value)),
  );

/** Plays files, given by name, to some nodes. It goes through a topology, so that the keys are those that a user can write. */
export async function play(files, settings = {}, sensors = {}, ids = ["Köln", "b"]) {
  const folder = scratch();
  const named = typeof files === "string" || files instanceof Uint8Array ? { "r.csv": files } : files;
  for (const [name, contents] of Object.entries(named)) put(folder, name, contents);
  const { recording, notes, warnings } = await defineTopology({
    model: { type: "random-walk", noise: { variance: 1 } },
    sensors: { R: 1, ...sensors },
    nodes: ids.map((id) => ({ id })),
    links: ids.slice(1).map((id) => [ids[0], id]),
    observations: { ...settings, file: join(folder, settings.file ?? "r.csv") },
  });
  return { rows: rowsOf(recording), warnings, said: [...notes, ...warnings].join("\n").replaceAll(`${folder}/`, "") };
}

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const DAYS_FROM_1900_TO_1970 = 25569;

function cellXml(value, place) {
  if (value === undefined || value === "") return "";
  if (value instanceof Date) return `<c r="${place}" s="1"><v>${value / 86_400_000 + DAYS_FROM_1900_TO_1970}</v></c>`;
  if (typeof value === "number") return `<c r="${place}"><v>${value}</v></c>`;
  return `<c r="${place}" t="inlineStr"><is><t>${value.replace(/[&<]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</t></is></c>`;
}

/** An .xlsx file of sheets by name. A sheet is its rows, of up to 26 texts, numbers and dates each, or its XML. */
export function workbook(sheets) {
  const names = Object.keys(sheets);
  const rowXml = (row, at) =>
    `<row r="${at + 1}">${row.map((value, column) => cellXml(value, `${String.fromCharCode(65 + column)}${at + 1}`)).join("")}</row>`;
  const relation = (id, type, target) => `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
  const parts = {
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="s${at}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${relation("styles", "styles", "styles.xml")}${names.map((_, at) => relation(`s${at}`, "worksheet", `worksheets/sheet${at + 1}.xml`)).join("")}</Relationships>`,
    "xl/styles.xml": `<styleSheet xmlns="${MAIN}"><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, at) => [
        `xl/worksheets/sheet${at + 1}.xml`,
        `<worksheet xmlns="${MAIN}"><sheetData>${Array.isArray(rows) ? rows.map(rowXml).join("") : rows}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
